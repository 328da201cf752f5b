//! Uses an HTML page in real Chromium as a person would. Tests that do so are `#[ignore]`d.

mod devtools;

use std::path::Path;
use std::{env, fs};

use base64::prelude::{BASE64_STANDARD, Engine};
use devtools::DevTools;
use serde_json::{Value, json};

/// One open page. Methods take CSS selectors, and panic if nothing matches.
pub(crate) struct Browser(DevTools);

impl Browser {
    /// Loads the file in a window of 1280 × 900, and waits for its first frame.
    pub(crate) fn open(page: &Path) -> Self {
        let mut tools = DevTools::start();
        for domain in ["Page", "Runtime", "Log", "Network"] {
            tools.call(&format!("{domain}.enable"), json!({}));
        }
        let window =
            json!({ "width": 1280, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        tools.call("Emulation.setDeviceMetricsOverride", window);
        tools.events.clear();
        let loaded =
            tools.call("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        assert!(loaded["errorText"].is_null(), "{}: {loaded}", page.display());
        tools.wait_for("Page.loadEventFired");
        let mut browser = Self(tools);
        browser.settle();
        browser
    }

    /// The value of a JavaScript expression, or of the promise that it gives.
    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        let request =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut reply = self.0.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {}", reply["result"]);
        reply["result"]["value"].take()
    }

    /// The text that an element shows.
    pub(crate) fn text(&mut self, selector: &str) -> String {
        self.eval(&format!("{}.innerText", element(selector))).as_str().unwrap().to_owned()
    }

    /// Clicks the middle of an element with the mouse, so that a hidden or covered one is missed.
    pub(crate) fn click(&mut self, selector: &str) {
        self.click_along(selector, 0.5);
    }

    /// Clicks an element at the fraction `share` of its width, from the left.
    pub(crate) fn click_along(&mut self, selector: &str, share: f64) {
        let element = element(selector);
        self.eval(&format!("{element}.scrollIntoView({{ block: 'nearest', inline: 'nearest' }})"));
        let area = self.eval(&format!("{element}.getBoundingClientRect().toJSON()"));
        let measure = |name: &str| area[name].as_f64().unwrap();
        let (x, y) =
            (measure("x") + measure("width") * share, measure("y") + measure("height") / 2.0);
        for kind in ["mouseMoved", "mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.0.call("Input.dispatchMouseEvent", event);
        }
        self.settle();
    }

    /// Replaces the text of an input field by typing.
    pub(crate) fn type_into(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.eval(&format!("{}.select()", element(selector)));
        self.0.call("Input.insertText", json!({ "text": text }));
        self.settle();
    }

    /// Presses a key by its name, such as `ArrowRight`.
    pub(crate) fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.0.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key }));
        }
        self.settle();
    }

    /// Saves the window as `NAME.png` in the folder `$SCREENSHOTS`, if that is set.
    pub(crate) fn screenshot(&mut self, name: &str) {
        let Some(folder) = env::var_os("SCREENSHOTS") else { return };
        let picture = self.0.call("Page.captureScreenshot", json!({}));
        let png = BASE64_STANDARD.decode(picture["data"].as_str().unwrap()).unwrap();
        fs::write(Path::new(&folder).join(format!("{name}.png")), png).unwrap();
    }

    /// Every exception, console message and request for another file so far.
    pub(crate) fn console_errors(&mut self) -> Vec<String> {
        self.settle();
        let is_error = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" => true,
            "Log.entryAdded" => event["params"]["entry"]["level"] == "error",
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                event["params"]["type"] != "Document" && !url.starts_with("data:")
            }
            _ => false,
        };
        self.0.events.iter().filter(is_error).map(|event| event["params"].to_string()).collect()
    }

    /// Waits until the page has drawn its pending changes.
    fn settle(&mut self) {
        self.eval("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
    }
}

fn element(selector: &str) -> String {
    format!("document.querySelector({})", json!(selector))
}

#[test]
#[ignore = "needs Chromium"]
fn the_browser_notices_exceptions_console_errors_and_other_files() {
    let sandbox = crate::support::Sandbox::new();
    let page = r#"<button id="throw" onclick="nothing()">a</button>
        <button id="log" onclick="console.error('logged')">b</button>
        <button id="load" onclick="new Image().src = 'other.png'">c</button>
        <input oninput="document.querySelector('p').textContent = this.value"><p></p>"#;
    let mut browser = Browser::open(&sandbox.write("page.html", page).path("page.html"));
    browser.type_into("input", "typed");
    assert_eq!(browser.text("p"), "typed");
    assert_eq!(browser.console_errors(), [""; 0]);
    for (button, sign) in [("#throw", "nothing is not"), ("#log", "logged"), ("#load", "other.png")]
    {
        browser.click(button);
        assert!(browser.console_errors().concat().contains(sign), "{button}");
    }
}
