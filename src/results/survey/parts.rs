//! Giving each column its likely part in a test of one shape.

use super::profile::{Content, Profile};
use super::shape::{Landmarks, failure_counts};
use super::stress::{self, StressColumn};

use crate::limits;
use crate::results::clues::{names_count, names_items};
use crate::results::layout::Shape;
use crate::results::request::Request;
use crate::results::vocabulary::Role;

/// What a file seems to hold. A column that the reader knows by its header is only `known`.
pub struct Survey {
    pub shape: Shape,
    pub has_header: bool,
    /// The sheets that hold a table. The first was surveyed.
    pub sheets: Vec<String>,
    pub time: Option<Measure>,
    pub value: Option<Measure>,
    pub statuses: Option<Statuses>,
    /// Whether a row is a group, with the number of its failures.
    pub has_groups: bool,
    pub sample: Option<String>,
    pub count: Option<String>,
    pub stresses: Vec<StressColumn>,
    pub known: Vec<String>,
    pub unused: Vec<String>,
}

/// The times or the values.
pub struct Measure {
    /// Empty where the reader finds the columns by itself: intervals, dates and wide tables.
    pub headers: Vec<String>,
    pub unit: UnitSource,
}

pub enum UnitSource {
    /// The reader finds it.
    File(String),
    /// Only the header's words give it, so the plan must repeat it.
    Words(String),
    Missing,
}

pub struct Statuses {
    /// `None` if the reader knows the header.
    pub header: Option<String>,
    /// The cells of which nothing says whether they mean a failure.
    pub unexplained: Vec<String>,
}

impl Measure {
    fn of(columns: &[&Profile]) -> Self {
        let in_file = columns.iter().find_map(|column| column.unit.as_ref());
        let in_words = columns.iter().find_map(|one| one.worded_unit.as_ref());
        let unit = match (in_file, in_words) {
            (Some(unit), _) => UnitSource::File(unit.symbol().to_owned()),
            (None, Some(unit)) => UnitSource::Words(unit.symbol().to_owned()),
            (None, None) => UnitSource::Missing,
        };

        let headers = columns.iter().map(|column| column.text().to_owned());
        Self {
            headers: headers.collect(),
            unit,
        }
    }

    fn unnamed(unit: UnitSource) -> Self {
        let headers = Vec::new();
        Self { headers, unit }
    }

    pub fn symbol(&self) -> Option<&str> {
        match &self.unit {
            UnitSource::File(symbol) | UnitSource::Words(symbol) => Some(symbol),
            UnitSource::Missing => None,
        }
    }
}

/// `None` if no column holds results of the shape.
pub fn guess(columns: &[Profile], given: Option<Shape>, request: Request) -> Option<Survey> {
    let landmarks = Landmarks::find(columns);
    let mut survey = Survey {
        shape: given.unwrap_or_else(|| landmarks.likely_shape()),
        has_header: true,
        sheets: Vec::new(),
        time: None,
        value: None,
        statuses: landmarks.status.map(statuses),
        has_groups: failure_counts(columns).is_some(),
        sample: None,
        count: None,
        stresses: Vec::new(),
        known: Vec::new(),
        unused: Vec::new(),
    };

    let mut taken = if landmarks.headed.is_empty() {
        survey.take_long(&landmarks)?
    } else {
        survey.take_wide(&landmarks.headed, request)
    };

    taken.extend(landmarks.status.filter(|one| !one.is_named(Role::Status)));

    // Only in paths do repeating names stand for samples. Among lives they are groups.
    if let Some(sample) = landmarks.sample
        && !sample.is_named(Role::Sample)
        && (survey.shape == Shape::Paths || names_items(sample.text()))
    {
        survey.sample = Some(sample.text().to_owned());
        taken.push(sample);
    }

    for column in columns {
        if taken.iter().all(|taken| taken.index != column.index) {
            survey.take_other(column, columns, request);
        }
    }
    Some(survey)
}

impl Survey {
    /// Finds the results in a table with a row for each, and gives the columns that hold them.
    fn take_long<'a>(&mut self, landmarks: &Landmarks<'a>) -> Option<Vec<&'a Profile<'a>>> {
        let results = landmarks.results();
        let mut times = Vec::from_iter(landmarks.time);
        let mut values = Vec::new();

        match self.shape {
            Shape::Lives | Shape::Runs if landmarks.has_ends() && times.is_empty() => {
                self.time = Some(ends(landmarks.columns));
            }
            Shape::Lives | Shape::Runs if times.is_empty() => times = results,
            Shape::Lives | Shape::Runs => {}
            Shape::Paths => values = results,
            Shape::Strengths | Shape::Readings => {
                values = if results.is_empty() { times } else { results };
                times = Vec::new();
            }
        }

        if !times.is_empty() {
            self.time = Some(Measure::of(&times));
        }
        if !values.is_empty() {
            self.value = Some(Measure::of(&values));
        }

        let is_complete = match self.shape {
            Shape::Lives | Shape::Runs => self.time.is_some(),
            Shape::Paths => self.time.is_some() && self.value.is_some(),
            Shape::Strengths => self.value.is_some(),
            Shape::Readings => self.value.is_some() || self.statuses.is_some() || self.has_groups,
        };
        is_complete.then(|| [times, values].concat())
    }

    /// The same for a table with a column for each level or time.
    fn take_wide<'a>(
        &mut self,
        headed: &[&'a Profile<'a>],
        request: Request,
    ) -> Vec<&'a Profile<'a>> {
        let mut headings = headed.iter().flat_map(|column| &column.heading);
        let heading_unit = headings.find_map(|heading| heading.unit.as_ref());

        // In `85 (°C)` the brackets hold the unit of the heading, and not that of the cells.
        let mut units = headed.iter().flat_map(|column| &column.unit);
        let cell_unit = units.find(|unit| heading_unit.is_none_or(|other| !other.matches(unit)));
        let measure = |symbol: Option<&str>| {
            let unit = symbol.map(|symbol| UnitSource::File(symbol.to_owned()));
            Some(Measure::unnamed(unit.unwrap_or(UnitSource::Missing)))
        };
        let cells = measure(cell_unit.map(|unit| unit.symbol()));

        if self.shape == Shape::Paths {
            self.time = measure(heading_unit.map(|unit| unit.symbol()));
        } else {
            self.stresses.extend(stress::in_headings(headed, request));
        }
        match self.shape.main_role() {
            Role::Time => self.time = cells,
            _ => self.value = cells,
        }
        headed.to_vec()
    }

    fn take_other(&mut self, column: &Profile, columns: &[Profile], request: Request) {
        let text = column.text().to_owned();

        // The reader doubts some columns that it knows by name, and naming them would silence it.
        let is_read = |role: Role| self.shape.allows(role) && role != Role::Cycle;
        if Role::all().any(|role| is_read(role) && column.is_named(role)) {
            return self.known.push(text);
        }

        if self.stresses.len() < limits::FACTORS
            && let Some(mut stress) = stress::in_column(column, request)
        {
            if self.stresses.iter().any(|other| other.id == stress.id) {
                stress.id = format!("{}_{}", stress.id, self.stresses.len() + 1);
            }
            return self.stresses.push(stress);
        }

        let has_count = self.count.is_some() || columns.iter().any(|one| one.is_named(Role::Count));
        let says_count = names_count(&text) && column.holds_whole_numbers();
        if says_count && !has_count && self.shape.allows(Role::Count) {
            self.count = Some(text);
        } else {
            self.unused.push(text);
        }
    }
}

/// The times of a file that gives intervals or dates.
fn ends(columns: &[Profile]) -> Measure {
    let roles = [Role::From, Role::To, Role::Start, Role::End];
    let is_end = |column: &&Profile| roles.iter().any(|role| column.is_named(*role));
    let ends: Vec<_> = columns.iter().filter(is_end).collect();

    if ends.iter().any(|column| column.content == Content::Dates) {
        return Measure::unnamed(UnitSource::File("h".to_owned()));
    }
    Measure::unnamed(Measure::of(&ends).unit)
}

fn statuses(column: &Profile) -> Statuses {
    let is_explained =
        column.content == Content::Flags && column.header.one_means_failed().is_some();
    let mut unexplained = column.unknown_words();
    if is_explained {
        unexplained.clear();
    }

    let is_known = column.is_named(Role::Status);
    Statuses {
        header: (!is_known).then(|| column.text().to_owned()),
        unexplained,
    }
}
