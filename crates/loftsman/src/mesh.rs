//! `loftsman mesh`.

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _job: &mut Job) -> anyhow::Result<()> {
        match self {}
    }
}
