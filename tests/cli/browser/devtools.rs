//! Headless Chromium, controlled with the DevTools protocol over a pipe. Needs no driver or port.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Stops the tests from hanging if the browser does not answer.
const TIMEOUT: Duration = Duration::from_secs(120);
const FLAGS: [&str; 11] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
    // Going back then loads the page again, which is when its controls can get out of step.
    "--disable-features=BackForwardCache",
    // The pages must work offline. Only a test's own server can be reached.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/// A browser with one tab.
pub(super) struct DevTools {
    chromium: Child,
    profile: TempDir,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    /// Messages from the browser that are not replies to a call.
    pub(super) events: Vec<Value>,
}

impl DevTools {
    /// Starts `$CHROMIUM`, or else the `chromium` on the path.
    pub(super) fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        // SAFETY: `geteuid` takes nothing and cannot fail.
        let is_root = unsafe { libc::geteuid() } == 0;
        // Chromium reads descriptor 3 and writes descriptor 4.
        let mut chromium = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >&2"#, "sh"])
            .arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .env("TMPDIR", profile.path())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(profile.path().join("stderr")).unwrap())
            .spawn()
            .unwrap();
        let replies = BufReader::new(chromium.stdout.take().unwrap()).split(0);
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let mut replies = replies.map_while(|reply| serde_json::from_slice(&reply.ok()?).ok());
            replies.try_for_each(|reply| sender.send(reply))
        });
        let mut tools =
            Self { chromium, profile, messages, session: None, calls: 0, events: vec![] };
        let tab = tools.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": tab["targetId"], "flatten": true });
        tools.session = Some(tools.call("Target.attachToTarget", attach)["sessionId"].take());
        tools
    }

    pub(super) fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut reply = self.reply(method, parameters);
        assert!(reply["error"].is_null(), "{method}: {}", reply["error"]);
        reply["result"].take()
    }

    /// The value of a JavaScript expression. It is null if the expression throws, or if the page is loading.
    pub(super) fn try_eval(&mut self, expression: &str) -> Value {
        let request = json!({ "expression": expression, "returnByValue": true });
        self.reply("Runtime.evaluate", request)["result"]["result"]["value"].clone()
    }

    fn reply(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut request = json!({ "id": self.calls, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        // If the browser has exited, `receive` reports why.
        let _ = self.chromium.stdin.as_ref().unwrap().write_all(format!("{request}\0").as_bytes());
        loop {
            let message = self.receive();
            if message["id"] == self.calls {
                return message;
            }
            self.events.push(message);
        }
    }

    pub(super) fn wait_for(&mut self, event: &str) {
        while !self.events.iter().any(|seen| seen["method"] == event) {
            self.events.push(self.receive());
        }
    }

    fn receive(&self) -> Value {
        self.messages.recv_timeout(TIMEOUT).unwrap_or_else(|cause| {
            let stderr = fs::read_to_string(self.profile.path().join("stderr")).unwrap();
            panic!("no answer from Chromium ({cause}); install it or set CHROMIUM\n{stderr}")
        })
    }
}

impl Drop for DevTools {
    fn drop(&mut self) {
        // SAFETY: no memory is involved, and the group is ours until its leader is waited for.
        unsafe { libc::killpg(self.chromium.id() as libc::pid_t, libc::SIGKILL) };
        let _ = self.chromium.wait();
    }
}
