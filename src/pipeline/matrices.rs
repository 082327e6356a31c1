//! The failure-mode matrices as tables. Marks are text: ◎, ○, △ or –.

use indexmap::{IndexMap, IndexSet};

use crate::model::{Cells, Grade, Matrix, Plan};
use crate::present::{Message, Table, Value, say};

/// The matrices that the plan has, with their scores and ranks.
pub fn matrix_tables(plan: &Plan) -> Vec<Table> {
    let mut tables = Vec::new();
    if !plan.matrix.stresses.is_empty() {
        tables.push(modes_against_stresses(plan));
    }
    if !plan.matrix.tests.is_empty() {
        tables.push(modes_against_tests(plan));
    }
    tables
}

fn modes_against_stresses(plan: &Plan) -> Table {
    let cells = &plan.matrix.stresses;
    let mut table = scored(say!("caption.matrix_stresses"), plan, cells, |id| {
        id.replace('_', " ")
    });

    table.columns.push(say!("label.rank").into());
    for (row, rank) in table
        .rows
        .iter_mut()
        .zip(Matrix::ranks(&plan.matrix.mode_scores))
    {
        row.push(rank.into());
    }
    table
}

fn modes_against_tests(plan: &Plan) -> Table {
    let cells = &plan.matrix.tests;
    let title = |id: &str| match plan.tests.get(id) {
        Some(test) => test.title.clone(),
        None => id.replace('_', " "),
    };
    let mut table = scored(say!("caption.matrix_tests"), plan, cells, title);

    let scores = &plan.matrix.test_scores;
    let ranks = Matrix::ranks(scores);
    let mut score_row = vec![say!("label.test_score").into()];
    let mut rank_row = vec![say!("label.rank").into()];
    for id in column_ids(cells) {
        let index = scores.get_index_of(id);
        score_row.push(index.map(|index| scores[index]).into());
        rank_row.push(index.map(|index| ranks[index]).into());
    }

    // Nothing stands under the modes' scores.
    for mut footer in [score_row, rank_row] {
        footer.push("".into());
        table.rows.push(footer);
    }
    table
}

/// A row for each mode: its title, its marks and its score.
fn scored(caption: Message, plan: &Plan, cells: &Cells, title: impl Fn(&str) -> String) -> Table {
    let ids = column_ids(cells);

    let mut columns = vec![say!("label.mode").into()];
    columns.extend(ids.iter().map(|id| Value::from(title(id))));
    columns.push(say!("label.score").into());

    let mut rows = Vec::new();
    for mode in plan.modes() {
        let marks = cells.get(&mode.id);
        let mut row = vec![mode.title.into()];
        row.extend(
            ids.iter()
                .map(|id| mark(marks.and_then(|marks| marks.get(*id)))),
        );
        row.push(plan.matrix.mode_scores.get(&mode.id).copied().into());
        rows.push(row);
    }

    Table {
        caption,
        columns,
        rows,
    }
}

fn column_ids(cells: &Cells) -> IndexSet<&String> {
    cells.values().flat_map(IndexMap::keys).collect()
}

fn mark(grade: Option<&Grade>) -> Value {
    match grade.copied().unwrap_or(Grade::NONE) {
        Grade::Number(0.0) => Value::Missing,
        Grade::Number(number) => number.into(),
        grade => grade.to_string().into(),
    }
}
