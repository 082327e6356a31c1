//! The words of results files, in English and Korean and as other programs export them.

use unicode_normalization::UnicodeNormalization;

use crate::units::{Dimension, Unit};

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Sample,
    Time,
    Status,
    From,
    To,
    Start,
    End,
    Count,
    Value,
    Mode,
    Cycle,
    Exclude,
    /// The stress with this index.
    Stress(usize),
}

/// Each role's name, the headers that mean it, and those that mean it only if no better one is there.
const HEADERS: [(Role, &str, &str, &str); 12] = [
    (
        Role::Sample,
        "sample",
        "sampleid sampleno samplenumber specimen specimenid serial serialno serialnumber unitid 시료 시료번호 시료명 시편 시편번호 샘플",
        "id sn item 일련번호",
    ),
    (
        Role::Time,
        "time",
        "times life lifetime timetofailure failuretime timetofors timefailed stateendtime testtime runningtime runtime inspectiontime 시간 고장시간 수명 시험시간 동작횟수 개폐횟수 고장횟수 경과시간 파괴시간",
        "duration age ttf t elapsed 횟수",
    ),
    (
        Role::Status,
        "status",
        "state statefors fors fs censor censoring censorcode passfail 상태 판정 구분",
        "result outcome condition verdict 결과 시험결과",
    ),
    (
        Role::From,
        "from",
        "lastinspected lastinspection 부터 구간시작 직전검사",
        "left lower",
    ),
    (Role::To, "to", "까지 구간끝 구간종료", "right upper"),
    (
        Role::Start,
        "start",
        "started startdate starttime 시작 시작일 시작일시 시작시간 투입일",
        "installed",
    ),
    (
        Role::End,
        "end",
        "ended enddate endtime finished 종료 종료일 종료일시 종료시간",
        "stop stopped removed",
    ),
    (
        Role::Count,
        "count",
        "numberinstate numberingroup frequency freq quantity qty 수량 개수 갯수 빈도 시료수 도수",
        "n",
    ),
    (
        Role::Value,
        "value",
        "values reading measurement measured degradation 값 측정값 측정치",
        "strength breakdown 강도 파괴값 파괴전압 파괴하중",
    ),
    (
        Role::Mode,
        "mode",
        "failuremode 고장모드 모드",
        "subsetid subsetid1 cause 고장원인",
    ),
    (Role::Cycle, "cycle", "cyclelength 주기 열화주기", ""),
    (
        Role::Exclude,
        "exclude",
        "excluded exclusion 제외 제외사유",
        "",
    ),
];

/// Headers that say that 1 is a failure, and those that say that it is not.
const ONE_FAILED: &str =
    "failed failure fail event isfailed dead broken defective 고장 고장여부 불량";
const ONE_SURVIVED: &str = "censored iscensored rightcensored suspended suspension survived survivor passed pass ok 관측중단 관측중단여부 중도절단 중단 생존 합격";

const FAILED: &str = "f fail failed failure failures fails broken dead breakdown ng nok bad reject rejected uncensored event 고장 고장남 파괴 파손 불량 불합격 실패 부적합";
const SURVIVED: &str = "s c p survived survivor survive surviving suspended suspension susp censored cens rightcensored running runout unfailed notfailed nofailure alive ok good pass passed 중단 관측중단 중도중단 중도절단 절단 정상 생존 미고장 무고장 고장없음 양호 양품 합격 적합 진행중";

/// The labels of rows that sum up others.
const TOTALS: &[&str] = &[
    "total",
    "totals",
    "subtotal",
    "grand",
    "sum",
    "average",
    "avg",
    "mean",
    "median",
    "sd",
    "stdev",
    "stddev",
    "std",
    "min",
    "max",
    "minimum",
    "maximum",
    "summe",
    "gesamt",
    "합계",
    "총계",
    "소계",
    "계",
    "합",
    "평균",
    "평균값",
    "중앙값",
    "표준편차",
    "최소",
    "최대",
    "최소값",
    "최대값",
];

fn listed(words: &str, word: &str) -> bool {
    !word.is_empty() && words.split(' ').any(|known| known == word)
}

/// Text without case, spaces or punctuation.
pub fn folded(text: &str) -> String {
    text.nfkc()
        .flat_map(char::to_lowercase)
        .filter(|c| c.is_alphanumeric())
        .collect()
}

impl Role {
    pub fn name(self) -> &'static str {
        HEADERS
            .iter()
            .find(|known| known.0 == self)
            .map_or("stress", |known| known.1)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> + Clone {
        HEADERS.iter().map(|known| known.0)
    }

    /// How surely a folded header names this role: 3 for its own name, 2 for a usual one, 1 for a loose one.
    pub(super) fn sureness(self, name: &str) -> u8 {
        let Some((_, own, usual, loose)) = HEADERS.iter().find(|known| known.0 == self) else {
            return 0;
        };
        let flag = self == Self::Status && one_means_failed(name).is_some();
        [
            listed(loose, name),
            listed(usual, name) || flag,
            name == *own,
        ]
        .iter()
        .rposition(|hit| *hit)
        .map_or(0, |at| at as u8 + 1)
    }
}

/// Whether a folded header is a usual name for a stress in this unit.
pub(super) fn names_stress(name: &str, unit: &Unit) -> bool {
    let words = match unit.dimension() {
        Dimension::TEMPERATURE => "temperature temp 온도 시험온도",
        Dimension::VOLTAGE => "voltage 전압 시험전압 인가전압",
        Dimension::CURRENT => "current 전류 시험전류 인가전류",
        Dimension::FORCE => "load force 하중",
        Dimension::PRESSURE => "pressure 압력 응력",
        _ if unit.symbol() == "%" => "humidity rh 습도 상대습도",
        _ if unit.symbol() == "pu" => "voltage 전압",
        _ => "",
    };
    listed(words, name)
}

/// What a folded header says that 1 means.
pub(super) fn one_means_failed(name: &str) -> Option<bool> {
    listed(ONE_FAILED, name)
        .then_some(true)
        .or(listed(ONE_SURVIVED, name).then_some(false))
}

/// Whether a status word is a failure.
pub(super) fn is_failure(cell: &str) -> Option<bool> {
    let word = folded(cell);
    listed(FAILED, &word)
        .then_some(true)
        .or(listed(SURVIVED, &word).then_some(false))
}

/// Whether a cell is 1 or 0, in any spelling.
pub(super) fn flag(cell: &str) -> Option<bool> {
    let word: String = super::grid::shown(cell)
        .nfkc()
        .flat_map(char::to_lowercase)
        .collect();
    listed("1 1.0 1,0 true yes y 예 네", &word)
        .then_some(true)
        .or(listed("0 0.0 0,0 false no n 아니오 아니요", &word).then_some(false))
}

/// Whether a cell stands for no value.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—", "*"].contains(&cell)
}

/// Whether a cell starts with a word such as "Total".
pub(super) fn is_total(cell: &str) -> bool {
    let word = &cell[..cell
        .bytes()
        .position(|byte| b" :(.".contains(&byte))
        .unwrap_or(cell.len())];
    !word.ends_with(|c: char| c.is_ascii_digit())
        && TOTALS.iter().any(|total| total.eq_ignore_ascii_case(word))
}
