//! Resource names, and the text that requests may carry.

use headroom_bridge::invalid;
use headroom_store::{DatasetKind, Scope};
use tonic::Status;

const MAX_ID_CHARS: usize = 63;
pub(crate) const MAX_YEAR_CHARS: usize = 32;

fn is_id_letter(letter: char) -> bool {
    letter.is_ascii_lowercase() || letter.is_ascii_digit() || "-_.".contains(letter)
}

/// The nearest valid id to any text, such as a file's name.
pub fn id_from(text: &str) -> String {
    let lower = text.to_lowercase();
    let words: Vec<_> = lower.split(|letter| !is_id_letter(letter)).filter(|word| !word.is_empty()).collect();
    let id: String = words.join("-").trim_start_matches(['-', '_', '.']).chars().take(MAX_ID_CHARS).collect();
    if id.is_empty() { "unnamed".into() } else { id }
}

pub(crate) fn id<'a>(field: &str, id: &'a str) -> Result<&'a str, Status> {
    if id.len() <= MAX_ID_CHARS
        && id.starts_with(|first: char| first.is_ascii_alphanumeric())
        && id.chars().all(is_id_letter)
    {
        return Ok(id);
    }
    let rule = format!(
        "an id has 1 to {MAX_ID_CHARS} lower-case letters, digits, `-`, `_` and `.`, and starts with a letter or a digit"
    );
    Err(invalid(field, rule))
}

/// Free text that is stored or looked up.
pub(crate) fn text<'a>(field: &str, text: &'a str, max_chars: usize) -> Result<&'a str, Status> {
    if text.chars().count() > max_chars || text.contains(char::is_control) {
        return Err(invalid(field, format!("must be one line of up to {max_chars} characters")));
    }
    Ok(text)
}

/// A resource as commands take it, such as `grid@3` or a run's number.
pub(crate) fn short_name(name: &str) -> String {
    name.splitn(4, '/').nth(3).unwrap_or(name).replace("/revisions/", "@")
}

/// A name in a request.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    field: &'a str,
    pub(crate) workspace: &'a str,
    /// What follows the workspace.
    path: Option<&'a str>,
}

impl<'a> Name<'a> {
    pub(crate) fn parse(field: &'a str, name: &'a str) -> Result<Self, Status> {
        let rest =
            name.strip_prefix("workspaces/").ok_or_else(|| invalid(field, "must start with workspaces/{workspace}"))?;
        let (workspace, path) = rest.split_once('/').map_or((rest, None), |(workspace, path)| (workspace, Some(path)));
        Ok(Self { field, workspace: id(field, workspace)?, path })
    }

    /// A name that must be in the workspace of the request.
    pub(crate) fn within(scope: &Scope, field: &'a str, name: &'a str) -> Result<Self, Status> {
        let name = Self::parse(field, name)?;
        if name.workspace == scope.workspace.name {
            Ok(name)
        } else {
            Err(invalid(field, "must be in the same workspace"))
        }
    }

    fn misshapen(self, shape: &str) -> Status {
        invalid(self.field, format!("must be workspaces/{{workspace}}{shape}"))
    }

    pub(crate) fn workspace_only(self) -> Result<(), Status> {
        self.path.map_or(Ok(()), |_| Err(self.misshapen("")))
    }

    /// The id in `{collection}/{id}`.
    pub(crate) fn child(self, collection: &str) -> Result<&'a str, Status> {
        match self.path.and_then(|path| path.split_once('/')) {
            Some((found, child)) if found == collection => id(self.field, child),
            _ => Err(self.misshapen(&format!("/{collection}/{{id}}"))),
        }
    }

    pub(crate) fn run(self) -> Result<i64, Status> {
        self.child("runs")?.parse().map_err(|_| self.misshapen("/runs/{number}"))
    }

    /// A dataset's id, and its revision's number if one is named.
    pub(crate) fn dataset(self, kind: DatasetKind) -> Result<(&'a str, Option<i64>), Status> {
        let parts: Vec<_> = self.path.unwrap_or("").splitn(5, '/').collect();
        match parts[..] {
            [_, _, "revisions", number] if parts[0] == kind.collection() => Ok((
                id(self.field, parts[1])?,
                Some(number.parse().map_err(|_| invalid(self.field, "a revision is a number"))?),
            )),
            _ => Ok((self.child(kind.collection())?, None)),
        }
    }
}
