//! A plan with comments and open lines, and its text in either spelling.

/// Stands for a value that the plan cannot do without, though its key could be left out.
pub const FILL_IN: &str = "FILL_IN";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Plan,
    Toml,
}

/// What becomes of the lines that the user has to fill in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    Open,
    /// They get values that mean nothing, so that the file can be read. No such plan is written.
    Bridged,
}

pub enum Term {
    /// In the plan's own grammar.
    Code(String),
    /// Users' text; a list if there is more than one.
    Texts(Vec<String>),
}

impl Term {
    pub fn code(code: impl Into<String>) -> Self {
        Self::Code(code.into().trim_end().to_owned())
    }

    pub fn text(text: &str) -> Self {
        Self::Texts(vec![text.to_owned()])
    }

    fn spelt(&self, spelling: Spelling) -> String {
        match self {
            Self::Code(code) if spelling == Spelling::Plan => code.clone(),
            Self::Code(code) if code.parse::<u64>().is_ok() => code.clone(),
            Self::Code(code) => literal(code),
            Self::Texts(texts) => match &texts[..] {
                [only] => literal(only),
                _ => format!("[{}]", literals(texts)),
            },
        }
    }
}

/// Text in quotes. On one line, both spellings have the same escapes.
pub fn literal(text: &str) -> String {
    let escaped = one_line(text).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{escaped}\"")
}

pub fn literals(texts: &[String]) -> String {
    let each: Vec<_> = texts.iter().map(|text| literal(text)).collect();
    each.join(", ")
}

/// A line break would end a comment, and let the rest of a header pass for an entry.
fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || "\u{2028}\u{2029}".contains(c),
        " ",
    )
}

/// The text of a plan, written from the top down. A block's entries come before its inner blocks.
pub struct Outline {
    spelling: Spelling,
    gaps: Gaps,
    /// The open blocks, as TOML names them.
    path: Vec<String>,
    text: String,
}

impl Outline {
    pub fn new(spelling: Spelling, gaps: Gaps) -> Self {
        Self {
            spelling,
            gaps,
            path: Vec::new(),
            text: String::new(),
        }
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn line(&mut self, line: &str) {
        if self.spelling == Spelling::Plan {
            self.text += &"  ".repeat(self.path.len());
        }
        self.text += line;
        self.text.push('\n');
    }

    pub fn comment(&mut self, comment: &str) {
        self.line(&format!("# {}", one_line(comment)));
    }

    /// Starts a block such as `columns` or `stress voltage`.
    pub fn open(&mut self, name: &str) {
        self.text.push('\n');

        let dotted = name.replace(' ', ".");
        match self.spelling {
            Spelling::Plan => self.line(&format!("{name} {{")),
            Spelling::Toml => {
                let above: String = self.path.iter().map(|name| format!("{name}.")).collect();
                self.line(&format!("[{above}{dotted}]"));
            }
        }
        self.path.push(dotted);
    }

    pub fn close(&mut self) {
        self.path.pop();
        if self.spelling == Spelling::Plan {
            self.line("}");
        }
    }

    pub fn entry(&mut self, key: &str, value: Term) {
        self.line(&format!("{key} = {}", value.spelt(self.spelling)));
    }

    /// An entry in a comment, for the user to take up.
    pub fn offer(&mut self, key: &str, value: Term) {
        self.comment(&format!("{key} = {}", value.spelt(self.spelling)));
    }

    /// An offered entry without which the plan is refused. The first `…` becomes `bridge`.
    pub fn gap(&mut self, key: &str, form: &str, bridge: &str) {
        match self.gaps {
            Gaps::Open => self.offer(key, Term::code(form)),
            Gaps::Bridged => self.entry(key, Term::code(form.replacen('…', bridge, 1))),
        }
    }

    /// An entry that is an error until the user replaces its value.
    pub fn demand(&mut self, key: &str) {
        match self.gaps {
            Gaps::Open => self.entry(key, Term::code(FILL_IN)),
            Gaps::Bridged => self.offer(key, Term::code(FILL_IN)),
        }
    }

    /// An offered list, even of one text.
    pub fn offer_list(&mut self, key: &str, texts: &[String]) {
        self.comment(&format!("{key} = [{}]", literals(texts)));
    }
}
