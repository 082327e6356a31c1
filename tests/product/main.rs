//! Tests of the product as its users meet it: through the binary, or through the public API.

mod censoring;
mod ci;
mod commands;
mod design;
mod diagnostics;
mod diff;
mod docs;
mod documents;
mod fits;
mod inheritance;
mod own_templates;
mod planner;
mod properties;
mod rank_regression;
mod refused_results;
mod results_files;
mod rewriting;
mod snapshots;
mod stock_typst;
mod stopping;
mod studies;
mod support;
mod verdict_properties;
mod verdicts;
mod verify;
mod workbooks;
