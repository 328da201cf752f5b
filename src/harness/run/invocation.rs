//! What concerns one call alone, and is not stored with the run.

use std::num::NonZeroUsize;

#[derive(Clone, Copy, Default)]
pub(crate) struct Invocation<'call> {
    /// By default the date and time, or the latest run if one is resumed.
    pub(crate) name: Option<&'call str>,
    pub(crate) jobs: Option<NonZeroUsize>,
    /// Whether each job stays on one core.
    pub(crate) pin: bool,
    pub(crate) is_resumed: bool,
    pub(crate) slurm_mode: SlurmMode,
}

/// How far this process sees to a run that uses Slurm.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum SlurmMode {
    /// Submit, and wait for the results.
    #[default]
    Whole,
    /// Submit, and return at once.
    Detach,
    /// Prepare the script, and submit nothing.
    Script,
    /// Wait for the results, and submit nothing.
    Collect,
    /// Do the rest on this machine.
    Local,
}
