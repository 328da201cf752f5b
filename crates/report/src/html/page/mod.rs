//! The frame of a self-contained HTML page: one file with its style, script and data inside.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value, context};
use serde::Serialize;

/// The scripts that run before a page's own scripts, if it has any.
const SHARED_SCRIPTS: [&str; 2] = [include_str!("elements.js"), include_str!("controls.js")];

/// The fixed parts of a page. Each part is the content of a separate file.
pub struct Page {
    /// A MiniJinja template for the inside of `<body>`. It escapes every value.
    pub body: &'static str,
    /// CSS that follows `base.css`.
    pub style: &'static str,
    /// JavaScript files, run in this order after the body as classic scripts with one global scope.
    pub scripts: &'static [&'static str],
}

impl Page {
    /// The entire page. The body template sees the fields of `fields`. The scripts find `data` as JSON
    /// in the text of the element with the id `data`.
    pub fn render(
        &self,
        title: &str,
        fields: &impl Serialize,
        data: &impl Serialize,
    ) -> anyhow::Result<String> {
        self.render_with(title, fields, data, None)
    }

    /// Like [`Self::render`]. A served page has a `version` that changes when its content does, and it
    /// may have more scripts.
    pub(super) fn render_with(
        &self,
        title: &str,
        fields: &impl Serialize,
        data: &impl Serialize,
        served: Option<(&str, &[&str])>,
    ) -> anyhow::Result<String> {
        let mut templates = Environment::new();
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        // The names end in `.html`, which turns escaping on.
        let body = templates.render_named_str("body.html", self.body, Serde(fields))?;
        // Only `<` can end a script element or open a comment in it. In JSON, `<` occurs only inside
        // strings, where it can be escaped.
        let data = serde_json::to_string(data)?.replace('<', "\\u003c");
        let shared: &[&str] = if self.scripts.is_empty() { &[] } else { &SHARED_SCRIPTS };
        let (live, more): (&[&str], &[&str]) =
            served.map_or((&[], &[]), |(_, more)| (&[include_str!("live.js")], more));
        let parts = context! {
            title => title,
            content_version => served.map(|(version, _)| version),
            version => env!("CARGO_PKG_VERSION"),
            style => Value::from_safe_string([include_str!("base.css"), self.style].join("\n")),
            body => Value::from_safe_string(body),
            data => Value::from_safe_string(data),
            script => Value::from_safe_string([shared, live, self.scripts, more].concat().join("\n")),
        };
        Ok(templates.render_named_str("frame.html", include_str!("frame.html"), parts)?)
    }
}

/// A served page with only a message, which is replaced when there is something to show.
pub fn message_page(message: &str, version: &str) -> anyhow::Result<String> {
    let page = Page {
        body: r#"<section class="card" role="alert"><pre>{{ message }}</pre></section>"#,
        style: "",
        scripts: &[],
    };
    let fields = serde_json::json!({ "message": message });
    page.render_with("party-bench", &fields, &(), Some((version, &[])))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Page;

    #[test]
    fn a_name_stays_text_in_the_title_the_body_and_the_data() {
        let name = "</script><img src=x><!--";
        let page = Page { body: "<h1>{{ name }}</h1>", style: "", scripts: &[] };
        let html = page.render(name, &json!({ "name": name }), &[name]).unwrap();
        assert!(!html.contains("<img") && !html.contains("<!--"));
        assert!(html.contains("<h1>&lt;"));
        let data = html.split("id=\"data\">").nth(1).unwrap().split("</script>").next().unwrap();
        assert_eq!(serde_json::from_str::<[String; 1]>(data).unwrap(), [name]);
    }
}
