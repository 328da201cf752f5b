//! A visualizer's pictures as HTML.

use base64::prelude::{BASE64_STANDARD, Engine};
use harness::run::Picture;
use serde_json::json;

use super::page::Page;

const PAGE: Page =
    Page { body: include_str!("body.html"), style: include_str!("style.css"), scripts: &[] };

/// Shrinks a picture to its frame. An SVG without a `viewBox` would be cut off instead.
const FIT: &str = "<style>body > :is(img, svg[viewBox]) { max-width: 100%; max-height: calc(100vh - 20px) }</style>";

/// A document for a sandboxed frame. It may contain the visualizer's own scripts.
pub fn picture_html(Picture { media_type, bytes }: &Picture) -> String {
    let text = || util::text::decode(bytes);
    match &**media_type {
        "text/html" => format!("{}{FIT}", text()),
        "text/plain" => format!("<pre>{}</pre>", text().replace('&', "&amp;").replace('<', "&lt;")),
        // An inline SVG keeps its tooltips, but is drawn at its own size unless it has a `viewBox`.
        "image/svg+xml" if text().contains("viewBox") => format!("{}{FIT}", text()),
        _ => format!(
            "<img alt=\"\" src=\"data:{media_type};base64,{}\">{FIT}",
            BASE64_STANDARD.encode(bytes)
        ),
    }
}

/// A page with pictures of one test side by side. Each has a caption, and may be an error message instead.
pub fn pictures_page(
    test: &str,
    pictures: &[(String, Result<Picture, String>)],
) -> anyhow::Result<String> {
    let pane = |(caption, picture): &(String, Result<Picture, String>)| json!({ "caption": caption, "html": picture.as_ref().ok().map(picture_html), "error": picture.as_ref().err() });
    let fields = json!({ "test": test, "panes": Vec::from_iter(pictures.iter().map(pane)) });
    PAGE.render(&format!("{test} - party-bench"), &fields, &())
}
