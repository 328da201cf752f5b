//! `party-bench report`: a comparison as one HTML page, in a file or from a local server.

mod http;
mod page;
mod site;

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::Result;
use http::Server;
use page::page_of;
use site::Site;

use super::comparison_flags::ComparisonFlags;
use super::console::say;
use super::{Context, Status, output};

/// Write a comparison or a tuning as an HTML page with tables and plots
///
/// The page shows the same comparison as `compare`, with plots and a table of tests that you can
/// sort and filter. It is one file and needs no network. For a single tuning without --baseline,
/// the page shows the progress of the search and the effect of each parameter instead.
///
/// With --serve, the page opens in your browser. A click on a result then shows the job's picture.
///
/// The exit status is 1 if a score exceeds its bound.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
#[command(after_help = "\
Examples:
  party-bench report --serve
  party-bench report -o report.html
  party-bench report before after --baseline before --group-by N")]
pub(super) struct ReportArgs {
    /// File to write the page to
    ///
    /// An existing file is replaced. Give `-` to write to stdout.
    #[arg(short, long, value_name = "FILE", default_value = "report.html", verbatim_doc_comment)]
    output: PathBuf,
    /// Open the page in the browser, with pictures and the history of runs
    ///
    /// A click on a result shows its picture and its stderr, and a run that is still running fills
    /// in by itself. The server can be reached only from this machine, and changes no run. It
    /// prints its address, and runs until you press Ctrl-C. Without this flag, a file is written.
    #[arg(long, conflicts_with = "output", verbatim_doc_comment)]
    serve: bool,
    /// Port for --serve [default: any free port]
    ///
    /// A fixed port is useful if you forward it from another machine with SSH.
    ///
    /// Example: --serve --port 8000 --no-open
    #[arg(long, value_name = "PORT", requires = "serve", verbatim_doc_comment)]
    port: Option<u16>,
    /// With --serve, only print the address
    ///
    /// Without this flag, the command starts the program in the variable BROWSER, or else the
    /// system's default browser.
    #[arg(long, requires = "serve", verbatim_doc_comment)]
    no_open: bool,
    #[command(flatten)]
    flags: ComparisonFlags,
}

pub(super) fn run(args: ReportArgs, context: &Context) -> Result<Status> {
    if args.serve {
        return serve(args, context);
    }
    let runs = args.flags.open_runs(context)?;
    let (page, remarks) = page_of(args.flags, runs, context, None, |_| Vec::new())?;
    output::save_page(&args.output, &page)?;
    Ok(remarks.say())
}

fn serve(args: ReportArgs, context: &Context) -> Result<Status> {
    let site = Site::new(context, args.flags)?;
    os::catch_interruptions()?;
    let server = Server::listen(args.port.unwrap_or(0))?;
    let address = format!("http://{}/", server.address);
    output::print(format_args!("{address}\n"))?;
    if !args.no_open && open_in_browser(&address).is_err() {
        say("cannot start a browser; open this address in one");
    }
    say("serving the report; press Ctrl-C to stop");
    server.run(&|request| site.answer(request));
    Ok(Status::Interrupted)
}

/// Starts `$BROWSER`, or else the system's default browser.
fn open_in_browser(address: &str) -> std::io::Result<()> {
    let system = match std::env::consts::OS {
        "windows" => "explorer",
        "macos" => "open",
        _ => "xdg-open",
    };
    let chosen = std::env::var_os("BROWSER").filter(|name| !name.is_empty());
    let mut command = Command::new(chosen.unwrap_or(system.into()));
    command.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Ctrl-C must not close the browser.
    os::detach(&mut command);
    command.spawn().map(drop)
}
