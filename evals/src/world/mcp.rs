//! A caller of `/mcp`, in plain JSON-RPC. A browser test uses the official SDK's client.

use anyhow::Result;
use serde_json::{Value, json};

use super::{Answer, Api};

impl Api {
    /// One request, in the revision that has no handshake.
    pub async fn rpc(&self, method: &str, mut params: Value) -> Result<Answer> {
        let revision = "2026-07-28";
        params["_meta"] = json!({
            "io.modelcontextprotocol/protocolVersion": revision,
            "io.modelcontextprotocol/clientCapabilities": {},
            "io.modelcontextprotocol/clientInfo": { "name": "evals", "version": "1" },
        });
        let mut request = self.rpc_request(revision).header("mcp-method", method);
        if let Some(name) = params["name"].as_str() {
            request = request.header("mcp-name", name);
        }
        let response =
            request.json(&json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })).send().await?;
        Ok(Answer { status: response.status().as_u16(), body: response.json().await? })
    }

    pub fn rpc_request(&self, revision: &str) -> reqwest::RequestBuilder {
        let request = self.http().post(format!("{}/mcp", self.url())).bearer_auth(&self.token);
        let request = request.header("x-account-id", &self.account_id).header("mcp-protocol-version", revision);
        request.header("accept", "application/json, text/event-stream")
    }

    /// Calls a tool. The body is its result, or `{ "refusal": … }`.
    pub async fn mcp(&self, tool: &str, arguments: Value) -> Result<Answer> {
        let Answer { status, body } = self.rpc("tools/call", json!({ "name": tool, "arguments": arguments })).await?;
        let body = match body["result"]["content"][0]["text"].as_str() {
            Some(text) if body["result"]["isError"] == true => json!({ "refusal": text }),
            Some(text) => serde_json::from_str(text)?,
            None => body,
        };
        Ok(Answer { status, body })
    }
}
