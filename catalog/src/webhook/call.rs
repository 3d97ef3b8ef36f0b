//! A phone call through Twilio, which asks at each step what to do next and is answered in TwiML.

use url::form_urlencoded;

const PARAMETER: &str = "call";
/// What a carrier gives in place of a withheld number: ANONYMOUS, RESTRICTED, BLOCKED and UNKNOWN on a keypad.
const WITHHELD: [&str; 4] = ["+266696687", "+7378742833", "+2562533", "+8656696"];

#[derive(Debug)]
#[non_exhaustive]
pub struct PhoneCall {
    pub id: String,
    /// `None` if it was withheld.
    pub from: Option<String>,
    pub to: String,
    pub step: CallStep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallStep {
    Ringing,
    /// The business's phone was picked up, by a person or by voicemail.
    PickedUp,
    KeyPressed,
    Answered,
    Missed,
}

impl PhoneCall {
    /// `None` for any other delivery.
    pub(super) fn read(url: &str, body: &[u8]) -> Option<Self> {
        let find = |form: &[u8], name: &str| {
            form_urlencoded::parse(form).find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
        };
        let field = |name: &str| find(body, name).filter(|value| value.len() <= 64 && !value.contains('\0'));
        let id = field("CallSid")?;
        let step = url.split_once('?').and_then(|(_, query)| find(query.as_bytes(), PARAMETER));
        let step = match (step.as_deref(), field("DialCallStatus").as_deref(), field("DialBridged").as_deref()) {
            (Some("picked-up"), ..) => CallStep::PickedUp,
            (Some("key"), ..) => CallStep::KeyPressed,
            (_, None, _) => CallStep::Ringing,
            // Voicemail completes a call too, but presses no key, and so is never bridged.
            (_, Some("completed" | "answered"), None | Some("true")) => CallStep::Answered,
            _ => CallStep::Missed,
        };
        let is_number = |from: &String| crate::phone::read(from, None).is_ok() && !WITHHELD.contains(&from.as_str());
        Some(Self { id, from: field("From").filter(is_number), to: field("To").unwrap_or_default(), step })
    }

    /// `hook` is the webhook's address, and `number` is in E.164.
    pub fn forward(hook: &str, number: &str, seconds: u64, needs_key: bool) -> String {
        let (hook, number) = (escape(hook), escape(number));
        let screen = if needs_key { format!(r#" url="{hook}?{PARAMETER}=picked-up""#) } else { String::new() };
        twiml(&format!(
            r#"<Dial action="{hook}?{PARAMETER}=ended" timeout="{seconds}" answerOnBridge="true"><Number{screen}>{number}</Number></Dial>"#
        ))
    }

    pub fn ask_for_key(hook: &str, words: &str) -> String {
        let (hook, words) = (escape(hook), escape(words));
        twiml(&format!(r#"<Gather action="{hook}?{PARAMETER}=key" numDigits="1"><Say>{words}</Say></Gather><Hangup/>"#))
    }

    /// With nothing left to do on the business's side, the two are connected.
    pub fn connect() -> String {
        twiml("")
    }

    pub fn hang_up(words: Option<&str>) -> String {
        twiml(&format!("{}<Hangup/>", words.map(|words| format!("<Say>{}</Say>", escape(words))).unwrap_or_default()))
    }
}

fn twiml(verbs: &str) -> String {
    format!(r#"<?xml version="1.0" encoding="UTF-8"?><Response>{verbs}</Response>"#)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
