//! Why a workbook is refused as a whole.

use std::fmt::Display;

use crate::diagnostic::Code;
use crate::limits;
use crate::units::Fault;

pub struct BookError {
    pub code: Code,
    pub fault: Fault,
}

impl BookError {
    pub fn new(code: Code, message: impl Into<String>, hint: impl Into<String>) -> Self {
        let fault = Fault::new(message, hint);
        Self { code, fault }
    }

    pub fn limit(fault: Fault) -> Self {
        let code = Code::Limit;
        Self { code, fault }
    }

    pub fn damaged(error: impl Display) -> Self {
        Self::new(
            Code::BadValue,
            format!("cannot read the workbook: {error}"),
            "save it again without a password, or as CSV",
        )
    }

    pub fn too_many_cells() -> Self {
        let most = limits::WORKBOOK_CELLS;
        Self::new(
            Code::Limit,
            format!("the workbook spans more than {most} cells"),
            "save the results as CSV",
        )
    }

    pub fn too_many_bytes() -> Self {
        let mebibytes = limits::UNPACKED_BYTES >> 20;
        Self::new(
            Code::Limit,
            format!("the workbook unpacks to more than {mebibytes} MiB"),
            "save the sheet with the results as CSV",
        )
    }
}
