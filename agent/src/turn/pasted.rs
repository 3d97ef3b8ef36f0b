//! A key that is pasted into the message box while its card is open. With no model to pass it on, the server does.

use std::collections::BTreeMap;

use fos_catalog::{Field, Manifest};
use fos_core::{Result, new_id, say};
use serde_json::Map;

use super::{Phase, Turn};
use crate::protocol::{Card, CardOutcome};
use crate::state::{Answer, Input, NoModel, Pasted, Purpose};

impl Pasted {
    /// Gives each secret the field whose form it has, or else the first that is still empty.
    pub(crate) fn onto_card(manifest: &Manifest, card: &Card, secrets: &[(String, String)]) -> Option<Self> {
        let shown = |field: &Field| card.fields.iter().find(|shown| shown.name == field.name);
        let mut free: Vec<_> = manifest.fields.iter().filter(|field| field.secret && shown(field).is_some()).collect();
        free.sort_by_key(|field| (shown(field).is_some_and(|shown| shown.saved.is_some()), !field.required));
        let (mut references, mut unknown) = (BTreeMap::new(), Vec::new());
        for (reference, secret) in secrets {
            match free.iter().position(|field| field.has_usual_form(secret)) {
                Some(index) => drop(references.insert(free.remove(index).name.clone(), reference.clone())),
                None => unknown.push(reference.clone()),
            }
        }
        // An address that was typed on the card but not yet sent decides where the key goes.
        let is_sure = unknown.is_empty() && !manifest.fields.iter().any(|field| field.destination);
        references.extend(free.iter().map(|field| field.name.clone()).zip(unknown));
        (!references.is_empty()).then(|| Self { slug: manifest.slug.clone(), references, is_sure })
    }
}

impl Turn<'_> {
    /// Goes on in guided mode.
    pub(super) async fn go_on_alone(&mut self, reason: NoModel, said: Option<&str>) -> Result<Phase> {
        let (Some(pasted), Some(mut open)) = (self.pasted.take().filter(|_| said.is_some()), self.card.clone()) else {
            return self.guide(reason, said).await;
        };
        let Purpose::Credentials { slug, references, was_live, .. } = &mut open.purpose else {
            return self.guide(reason, said).await;
        };
        if *slug != pasted.slug {
            return self.guide(reason, said).await;
        }
        self.guide(reason, None).await?;
        references.extend(pasted.references);
        for field in open.card.fields.iter_mut().filter(|field| references.contains_key(&field.name)) {
            (field.saved, field.error) = (Some(say!("taken-from-your-message").to_owned()), None);
        }
        let is_complete = open.card.fields.iter().all(|field| !field.required || references.contains_key(&field.name));
        // Someone who asks about a key has not said to use it.
        let is_question = said.is_some_and(|said| said.contains('?'));
        if pasted.is_sure && is_complete && !is_question && !*was_live {
            self.close(CardOutcome::Submitted);
            return self.answer(Input::Answered { card: Box::new(open), answer: Answer::Values(Map::new()) }).await;
        }
        self.say(say!("i-have-put-that-into"));
        (open.card.card_id, open.card.error) = (new_id("card"), None);
        self.open(open);
        Ok(Phase::End)
    }
}
