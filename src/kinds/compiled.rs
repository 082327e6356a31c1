//! A plan whose every test is checked and solved.

use indexmap::IndexMap;

use super::{KINDS, Procedure, schemas};
use crate::diagnostic::{Code, Diagnostics};
use crate::model::{self, Plan, Test};
use crate::planner::{Schedule, Slot};
use crate::results::{self, Request};
use crate::syntax::Block;
use crate::units::Dimension;

pub struct Compiled {
    pub plan: Plan,
    pub procedures: IndexMap<String, Box<dyn Procedure>>,
    pub schedule: Schedule,
}

impl Compiled {
    /// Reports every error that it can find; `None` if there is any.
    pub fn new(tree: &Block, out: &mut Diagnostics) -> Option<Self> {
        out.clean(|out| {
            let plan = model::check(tree, &schemas(), out);
            let sound = plan.tests.values().filter(|test| !test.node.broken);
            let built = sound.filter_map(|test| {
                Some((
                    test.id.clone(),
                    out.about(&test.id, |out| build(test, &plan, out))?,
                ))
            });
            let procedures: IndexMap<_, _> = built.collect();
            let slot = |id: &str| {
                let own = procedures
                    .get(id)
                    .map(|procedure| procedure.slot())
                    .unwrap_or_default();
                let stated = plan
                    .tests
                    .get(id)
                    .and_then(|test| test.node.number("calendar_time"));
                Slot {
                    seconds: stated.or(own.seconds),
                    ..own
                }
            };
            let schedule = Schedule::new(&plan, &slot, out);
            (procedures.len() == plan.tests.len() && !plan.root.broken).then_some(Self {
                plan,
                procedures,
                schedule,
            })
        })
    }

    /// Each test with its procedure, in the plan's order.
    pub fn tests(&self) -> impl Iterator<Item = (&Test, &dyn Procedure)> {
        self.plan
            .tests
            .values()
            .zip(self.procedures.values().map(Box::as_ref))
    }

    /// The heading that a test stands under.
    pub fn category(test: &Test) -> &str {
        let usual = KINDS
            .iter()
            .find(|kind| kind.schema.name == test.kind.name)
            .map_or("life", |kind| kind.category);
        test.node.text("category").unwrap_or(usual)
    }
}

fn build(test: &Test, plan: &Plan, out: &mut Diagnostics) -> Option<Box<dyn Procedure>> {
    if test
        .node
        .quantity("calendar_time")
        .is_some_and(|time| time.dimension() != Dimension::TIME)
    {
        out.error::<()>(
            Code::Dimension,
            test.node.at("calendar_time"),
            "`calendar_time` is not a time",
            "write one such as `7 d`",
        );
    }
    let kind = KINDS
        .iter()
        .find(|kind| kind.schema.name == test.kind.name)?;
    let procedure = out.clean(|out| (kind.build)(test, plan, out))?;
    results::check_options(
        Request {
            layout: &procedure.layout(),
            test: &test.node,
            units: plan.units,
        },
        out,
    );
    Some(procedure)
}
