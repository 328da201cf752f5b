//! Uses an HTML page in real Chromium as a person would. Tests that do so are `#[ignore]`d.

mod devtools;

use std::path::Path;
use std::{env, fs};

use base64::prelude::{BASE64_STANDARD, Engine};
use devtools::DevTools;
use serde_json::{Value, json};

/// A function that lists the elements whose content is wider than they are, and the labels that leave
/// their plot.
const CUT_OFF: &str = "(scrolling) => [...document.querySelectorAll('html, body *')].filter((it) => {
    if (it instanceof SVGTextElement) {
        const [label, plot] = [it, it.ownerSVGElement].map((part) => part.getBoundingClientRect());
        return label.left < plot.left - 1 || label.right > plot.right + 1;
    }
    const mayScroll = it.matches('input, select, svg, svg *') || (scrolling && it.matches(scrolling));
    return !mayScroll && it.clientWidth > 0 && it.scrollWidth > it.clientWidth + 1;
}).map((it) => it.outerHTML.slice(0, 100))";

/// One open page. Methods take CSS selectors, and panic if nothing matches.
pub(crate) struct Browser(DevTools);

impl Browser {
    /// Loads the file in a window of 1280 × 900, and waits for its first frame.
    pub(crate) fn open(page: &Path) -> Self {
        Self::at(&format!("file://{}", page.display()))
    }

    /// Like [`Self::open`], for any address.
    pub(crate) fn at(address: &str) -> Self {
        let mut tools = DevTools::start();
        for domain in ["Page", "Runtime", "Log", "Network"] {
            tools.call(&format!("{domain}.enable"), json!({}));
        }
        let mut browser = Self(tools);
        browser.resize(1280, 900);
        browser.0.events.clear();
        browser.load("Page.navigate", json!({ "url": address }));
        browser
    }

    pub(crate) fn visit(&mut self, page: &Path) {
        self.load("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
    }

    pub(crate) fn reload(&mut self) {
        self.load("Page.reload", json!({}));
    }

    /// Goes to another page, and comes back as with the Back button.
    pub(crate) fn leave_and_go_back(&mut self) {
        let history = self.0.call("Page.getNavigationHistory", json!({}));
        let here = &history["entries"][history["currentIndex"].as_u64().unwrap() as usize];
        self.load("Page.navigate", json!({ "url": "data:text/html,elsewhere" }));
        self.load("Page.navigateToHistoryEntry", json!({ "entryId": here["id"] }));
    }

    fn load(&mut self, method: &str, parameters: Value) {
        self.0.events.retain(|event| event["method"] != "Page.loadEventFired");
        let reply = self.0.call(method, parameters.clone());
        assert!(reply["errorText"].is_null(), "{parameters}: {reply}");
        self.0.wait_for("Page.loadEventFired");
        self.settle();
    }

    pub(crate) fn resize(&mut self, width: u32, height: u32) {
        let window =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.0.call("Emulation.setDeviceMetricsOverride", window);
        self.settle();
    }

    /// Asserts that nothing is cut off on a phone, in a small window or in a usual window. The elements
    /// that match `scrolling` may scroll sideways. Saves screenshots whose names begin with `name`.
    #[track_caller]
    pub(crate) fn assert_fits(&mut self, name: &str, scrolling: &str) {
        for width in [390, 1000, 1280] {
            self.resize(width, 900);
            self.screenshot(&format!("{name}-{width}"));
            let cut_off = self.eval(&format!("({CUT_OFF})({})", json!(scrolling)));
            assert_eq!(cut_off, json!([]), "{name} at {width} px");
        }
    }

    /// The value of a JavaScript expression, or of the promise that it gives.
    pub(crate) fn eval(&mut self, expression: &str) -> Value {
        let request =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut reply = self.0.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {}", reply["result"]);
        reply["result"]["value"].take()
    }

    /// Waits until a JavaScript expression is true, even across a load of the page.
    #[track_caller]
    pub(crate) fn wait_until(&mut self, expression: &str) {
        let began = std::time::Instant::now();
        while self.0.try_eval(expression) != true {
            assert!(
                began.elapsed().as_secs() < 60,
                "never true: {expression}\n{}",
                self.text("body")
            );
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        self.settle();
    }

    /// Waits until an element's text contains `text`.
    #[track_caller]
    pub(crate) fn wait_for_text(&mut self, selector: &str, text: &str) {
        self.wait_until(&format!("{}.innerText.includes({})", element(selector), json!(text)));
    }

    /// Every exception so far.
    pub(crate) fn exceptions(&mut self) -> Vec<String> {
        self.settle();
        let thrown =
            self.0.events.iter().filter(|event| event["method"] == "Runtime.exceptionThrown");
        thrown.map(|event| event["params"].to_string()).collect()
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

    /// Selects an option with a script, because a headless browser shows no drop-down list to click.
    pub(crate) fn choose(&mut self, selector: &str, value: &str) {
        let list = element(selector);
        self.eval(&format!("{list}.value = '{value}'; {list}.dispatchEvent(new Event('input'))"));
    }

    /// Presses a key by its name, such as `ArrowRight`.
    pub(crate) fn press(&mut self, key: &str) {
        // The browser's own actions, such as pressing a focused button, need the code and the text.
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            "Escape" => (27, ""),
            " " => (32, " "),
            "ArrowLeft" => (37, ""),
            "ArrowUp" => (38, ""),
            "ArrowRight" => (39, ""),
            "ArrowDown" => (40, ""),
            character => (0, character),
        };
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text });
            self.0.call("Input.dispatchKeyEvent", event);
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
