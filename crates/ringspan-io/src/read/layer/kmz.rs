//! The documents that a KMZ archive shows.

use crate::input::Remarks;
use crate::read::archive::Archive;
use crate::read::xml::{self, Step};
use crate::{Error, ReadOptions};

/// The text of the main document and of those in the archive that it links to, however indirectly.
/// Viewers show no others.
pub(in crate::read) fn documents(
    archive: &mut Archive,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Vec<String>, Error> {
    let (file, mut unread) = (&archive.source.name, archive.find(".kml"));
    let rank = |part: &String| (part.matches('/').count(), !part.eq_ignore_ascii_case("doc.kml"));
    let main = (0..unread.len()).min_by_key(|&at| rank(&unread[at]));
    let mut shown: Vec<String> = main.map(|at| unread.remove(at)).into_iter().collect();
    let mut documents = Vec::new();
    while let Some(part) = shown.get(documents.len()).cloned() {
        let text = archive.unpack(&part)?.text(options.encoding.as_deref(), remarks)?.into_owned();
        for link in if unread.is_empty() { Vec::new() } else { links(file, &text)? } {
            // Some programs write links from the root of the archive.
            let targets = [resolve(&part, &link), resolve("", &link)];
            let find =
                |target: &String| unread.iter().position(|it| it.eq_ignore_ascii_case(target));
            shown.extend(targets.iter().find_map(find).map(|at| unread.remove(at)));
        }
        documents.push(text);
    }
    if !unread.is_empty() {
        remarks.warn(format!(
            "{file}: nothing in it links to {}, so that was left out; unpack the archive to read it",
            crate::error::quoted_list(unread)
        ));
    }
    Ok(documents)
}

fn links(file: &str, text: &str) -> Result<Vec<String>, Error> {
    let (mut links, mut href, mut is_in_link) = (Vec::new(), String::new(), false);
    xml::walk(file, text, |step| {
        match step {
            Step::Open(element) => {
                is_in_link |= element.name() == "NetworkLink";
                href.clear();
            }
            Step::Text(text) if is_in_link => href.push_str(text),
            Step::Close("href") if is_in_link => links.push(href.trim().to_owned()),
            Step::Close("NetworkLink") => is_in_link = false,
            _ => {}
        }
        Ok(())
    })?;
    Ok(links)
}

/// The part that a link in the part `from` leads to.
fn resolve(from: &str, link: &str) -> String {
    let link = unescape(link.split('#').next().unwrap_or_default());
    let mut path: Vec<&str> = from.split('/').collect();
    path.pop();
    for step in link.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            name => path.push(name),
        }
    }
    path.join("/")
}

/// Undoes a URL's `%20`.
fn unescape(link: &str) -> String {
    let mut pieces = link.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
