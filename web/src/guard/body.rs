use std::time::Duration;

use axum::body::Body;
use axum::http::StatusCode;
use fos_core::say;
use futures::StreamExt;

use crate::api::Problem;

pub const BODY_LIMIT: usize = 1 << 20;
const PATIENCE: Duration = Duration::from_secs(30);
/// A client that is still sending when the connection closes never reads the refusal, so this much more is let go by.
const DISCARDED_AT_MOST: usize = 32 << 20;

pub async fn read_body(body: Body, limit: usize) -> Result<Vec<u8>, Problem> {
    let (mut chunks, mut bytes, mut length) = (body.into_data_stream(), Vec::new(), 0);
    let reading = async {
        while let Some(chunk) = chunks.next().await.filter(|_| length <= limit + DISCARDED_AT_MOST) {
            let chunk = chunk?;
            length += chunk.len();
            if length <= limit {
                bytes.extend_from_slice(&chunk);
            }
        }
        Ok::<_, axum::Error>(())
    };
    match tokio::time::timeout(PATIENCE, reading).await {
        _ if length > limit => {
            Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, say!("the-request-is-larger-than", limit = limit >> 10)))
        }
        Ok(Ok(())) => Ok(bytes),
        Ok(Err(_)) => Err(Problem::new(StatusCode::BAD_REQUEST, say!("the-request-broke-off"))),
        Err(_) => Err(Problem::new(StatusCode::REQUEST_TIMEOUT, say!("the-request-took-too-long"))),
    }
}
