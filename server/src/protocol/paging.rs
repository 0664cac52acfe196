//! Pages of lists. A token is the key of the last item given, which stays right as items come and go.

use headroom_bridge::invalid;
use headroom_store::Page;
use tonic::Status;

use super::status::status;

/// The usual size of a page of resources, and the largest.
const RESOURCES: (i32, i32) = (100, 1_000);
const FEW: i64 = 8;
/// A page stops here, to stay within gRPC's default message size.
pub(crate) const MAX_PAGE_BYTES: usize = 3 << 20;

pub(crate) fn position(field: &str, token: &str) -> Result<i64, Status> {
    let position = if token.is_empty() { Some(0) } else { token.parse().ok() };
    position
        .filter(|position| (0..1 << 60).contains(position))
        .ok_or_else(|| invalid(field, "is not one that this service gave"))
}

pub(crate) fn sized(size: i32, token: &str, (usual, most): (i32, i32)) -> Result<Page, Status> {
    if !(0..=most).contains(&size) {
        return Err(invalid("page_size", format!("{size} is out of range: the limit is {most}")));
    }
    Ok(Page { after: position("page_token", token)?, size: if size == 0 { usual } else { size }.into() })
}

/// A page of resources being asked for.
#[derive(Clone, Copy)]
pub(crate) struct Pager(Page);

impl Pager {
    pub(crate) fn new(size: i32, token: &str) -> Result<Self, Status> {
        sized(size, token, RESOURCES).map(Self)
    }

    /// One more than the page holds, which shows whether another follows.
    pub(crate) fn page(self) -> Page {
        Page { size: self.0.size + 1, ..self.0 }
    }

    /// The items of a page whose items may each be large. They are fetched a few at a time, and no further than fit.
    pub(crate) async fn gather<T, F: Future<Output = Result<Vec<T>, headroom_store::Error>>>(
        &mut self,
        fetch: impl Fn(Page) -> F,
        key_and_bytes: impl Fn(&T) -> (i64, usize),
    ) -> Result<Vec<T>, Status> {
        let (mut items, mut bytes, mut page) = (Vec::new(), 0, Page { size: FEW, ..self.0 });
        while items.len() as i64 <= self.0.size && bytes <= MAX_PAGE_BYTES {
            let few = fetch(page).await.map_err(status)?;
            let is_last = (few.len() as i64) < FEW;
            for (key, size) in few.iter().map(&key_and_bytes) {
                (page.after, bytes) = (key, bytes + size);
            }
            items.extend(few);
            if is_last {
                return Ok(items);
            }
        }
        // The last is left to show that another page follows.
        self.0.size = self.0.size.min(items.len() as i64 - 1);
        Ok(items)
    }

    /// The page's messages, and the next page's token.
    pub(crate) fn cut<T, M: prost::Message>(
        self,
        items: Vec<T>,
        key: impl Fn(&T) -> i64,
        message: impl Fn(T) -> Result<M, Status>,
    ) -> Result<(Vec<M>, String), Status> {
        let (mut messages, mut bytes, mut last_key) = (Vec::new(), 0, 0);
        for item in items {
            let (item_key, message) = (key(&item), message(item)?);
            bytes += message.encoded_len();
            if messages.len() as i64 == self.0.size || (bytes > MAX_PAGE_BYTES && !messages.is_empty()) {
                return Ok((messages, last_key.to_string()));
            }
            messages.push(message);
            last_key = item_key;
        }
        Ok((messages, String::new()))
    }
}
