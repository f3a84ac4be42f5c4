//! `dragonpipe explain`: a page on which to step through a translation.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use dragonpipe_stream::{Language, StreamKind};

use crate::flags::StageFlags;
use crate::input::InputArgs;
use crate::output::OutputArgs;
use crate::show::{translate, write_text};
use crate::wrapper::Usage;

const EXAMPLES: &str = "\
Examples:
  dragonpipe explain -e 'if (x < 100 || x > 200 && x != y) x = 0;' -o page.html";

/// Write a web page that steps through the semantic actions
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Explain {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    stages: StageFlags,
}

impl Explain {
    pub(crate) fn run(self) -> Result<ExitCode> {
        if self.output.output.is_none() && io::stdout().is_terminal() {
            return Err(Usage("the page is for a browser; write it to a file with -o page.html".to_owned()).into());
        }
        let input = self.output.spare(self.input.open()?)?;
        let page = match input.language(self.stages.lex.language()) {
            Language::Tac => {
                let why = "a typed listing has no semantic actions to explain; `dragonpipe show blocks` draws it";
                return Err(Usage(why.to_owned()).into());
            }
            _ => {
                use StreamKind::{Annotated, Code, Holes, Tokens};
                translate(input, &[Tokens, Annotated, Holes, Code], &self.stages)?.explain()?
            }
        };
        write_text(&page, &self.output)
    }
}
