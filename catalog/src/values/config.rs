//! Settings: their defaults, and which values they take.

use fos_language::{english, say};
use serde_json::Value as Json;

use super::site;
use super::{Config, address, boolean, listed, paste, unknown_key};
use crate::schedule::{self, DaysOff, Service, Staff, WeeklyHours, write_lines};
use crate::{Choice, Choices, FieldKind, FieldProblem, FollowUp, Manifest, Setting, Todo, currency, typed};

const MAX_SETTING_BYTES: usize = 20_000;

impl Manifest {
    /// Each setting's default. A choice whose default is not on offer starts at the first one that is.
    pub fn default_config(&self, choices: &Choices) -> Config {
        let default = |setting: &Setting| {
            let offered = setting.offered(choices);
            if setting.kind != FieldKind::Choice || setting.choices_from.is_none() && setting.default.is_some() {
                return setting.default.clone();
            }
            let usable = |default: &Json| offered.is_empty() || offered.iter().any(|c| *default == *c.value);
            setting.default.clone().filter(usable).or_else(|| Some(offered.first()?.value.as_str().into()))
        };
        self.settings.iter().filter_map(|setting| Some((setting.name.clone(), default(setting)?))).collect()
    }

    /// Checks the given keys and no others. Numbers and booleans may be strings, as forms send them.
    /// An empty value comes back as `null`. While the provider's list is not known, any choice passes.
    pub fn clean_config(&self, config: &Config, choices: &Choices) -> Result<Config, Vec<FieldProblem>> {
        let mut clean = Config::new();
        let mut problems = Vec::new();
        for (name, value) in config {
            match self.setting(name).map(|setting| setting.read(value, setting.offered(choices))) {
                Some(Ok(value)) => drop(clean.insert(name.clone(), value)),
                Some(Err(message)) => problems.push(FieldProblem::new(name, message)),
                None => {
                    let known = listed(self.settings.iter().map(|setting| &setting.name));
                    problems
                        .push(FieldProblem::new(unknown_key(name), say!("s-settings-are", name = self.name, known)));
                }
            }
        }
        if problems.is_empty() { Ok(clean) } else { Err(problems) }
    }

    /// Rewrites what was stored as plain text before its setting had a kind, such as the zone "London".
    pub fn normalise_config(&self, config: &mut Config) {
        for setting in self.settings.iter().filter(|setting| setting.is_typed()) {
            if let Some(value) = config.get_mut(&setting.name)
                && let Ok(read) = setting.read(value, &[])
            {
                *value = read;
            }
        }
    }

    /// What keeps a whole set of settings from being used: a value that cannot be read, or hours with no room in them.
    pub fn config_problems(&self, config: &Config) -> Vec<FieldProblem> {
        let problem = |setting: &Setting| {
            let unreadable = config.get(&setting.name).and_then(|value| setting.read(value, &[]).err());
            Some(FieldProblem::new(&setting.name, unreadable.or_else(|| self.too_early(setting, config))?))
        };
        let mut problems: Vec<_> =
            self.settings.iter().filter(|setting| setting.is_typed()).filter_map(problem).collect();
        if self.built_in() == Some(crate::BuiltIn::Booking) {
            problems.extend(schedule::problems(config));
        }
        problems.extend(self.follow_up.iter().flat_map(|follow_up| follow_up.problems(&self.settings, config)));
        problems
    }

    /// Those problems, and the settings that an operation needs and that have no value, or one that is gone.
    pub fn config_todo(&self, config: &Config, choices: &Choices) -> Vec<Todo> {
        let mut lacking = self.follow_up.as_ref().map(|_| FollowUp::lacking(config)).unwrap_or_default();
        lacking.extend(self.follow_up.as_ref().map(|_| FollowUp::FORWARD_TO.to_owned()));
        let needed =
            |name: &String| lacking.contains(name) || self.operations.values().any(|it| it.needs.contains(name));
        let problems = self.config_problems(config);
        let is_gone = |setting: &Setting| {
            let offered = setting.offered(choices);
            setting.kind == FieldKind::Choice
                && config.get(&setting.name).is_some_and(|value| setting.read(value, offered).is_err())
        };
        let todo = |setting: &Setting| {
            let (code, message) = match problems.iter().find(|problem| problem.field == setting.name) {
                Some(problem) => {
                    ("unusable_setting", english!("cannot-be-used", label = setting.label, reason = problem.message))
                }
                None if needed(&setting.name) && self.value_of(&setting.name, config).is_none() => {
                    let label = &setting.label;
                    (
                        "missing_setting",
                        if self.follow_up.is_some() {
                            english!("fill-in-in-the-settings", label)
                        } else {
                            english!("choose-in-the-settings", label)
                        },
                    )
                }
                None if (setting.identity || needed(&setting.name)) && is_gone(setting) => {
                    let message = english!("what-was-chosen-for-is-no-longer", label = setting.label);
                    ("unusable_setting", message)
                }
                None => return None,
            };
            Some(Todo { setting: Some(setting.name.clone()), ..Todo::new(code, message) })
        };
        self.settings.iter().filter_map(todo).collect()
    }

    /// An emptied setting falls back on the manifest's default, as it does in an operation.
    fn value_of(&self, name: &str, config: &Config) -> Option<Json> {
        let setting = self.setting(name)?;
        setting.read(config.get(name).filter(|value| !value.is_null()).or(setting.default.as_ref())?, &[]).ok()
    }

    fn too_early(&self, end: &Setting, config: &Config) -> Option<String> {
        let minute_of = |name: &str| {
            let time = self.value_of(name, config)?;
            let (hour, minute) = time.as_str()?.split_once(':')?;
            Some(hour.parse::<i64>().ok()? * 60 + minute.parse::<i64>().ok()?)
        };
        let start = self.setting(end.after.as_ref()?)?;
        let open = minute_of(&end.name)? - minute_of(&start.name)?;
        if open <= 0 {
            return Some(say!("this-must-be-later-than", label = fos_language::translate(&start.label)));
        }
        let length = self.value_of(end.room_for.as_ref()?, config)?.as_i64()?;
        (open < length).then(|| say!("these-hours-have-no-room", length))
    }
}

impl Setting {
    fn is_typed(&self) -> bool {
        self.kind != self.kind.on_a_form()
    }

    /// The provider's choices, else the fixed ones.
    pub fn offered<'a>(&'a self, choices: &'a Choices) -> &'a [Choice] {
        choices.get(&self.name).filter(|listed| !listed.is_empty()).unwrap_or(&self.choices)
    }

    pub(crate) fn read(&self, value: &Json, offered: &[Choice]) -> Result<Json, String> {
        if self.kind == FieldKind::Choices {
            let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let texts = items.iter().map(scalar).collect::<Result<Vec<_>, _>>()?;
            return texts.iter().filter(|text| !text.is_empty()).map(|text| choose(text, offered)).collect();
        }
        let text = match value {
            // A program or a model may give the lines as a list.
            Json::Array(lines) if self.is_typed() && self.kind.on_a_form() == FieldKind::LongText => {
                scalar(&lines.iter().map(scalar).collect::<Result<Vec<_>, _>>()?.join("\n").into())?
            }
            value => scalar(value)?,
        };
        if text.is_empty() {
            return Ok(Json::Null);
        }
        Ok(match self.kind {
            FieldKind::LongText => text.into(),
            FieldKind::WeeklyHours => text.parse::<WeeklyHours>()?.to_string().into(),
            FieldKind::Services => write_lines(&Service::read_all(&text)?).into(),
            FieldKind::Staff => write_lines(&Staff::read_all(&text)?).into(),
            FieldKind::DaysOff => write_lines(&DaysOff::read_all(&text)?).into(),
            FieldKind::Sites => site::sites(&text)?.into(),
            _ if text.contains(char::is_control) => return Err(say!("this-must-be-a-single").into()),
            FieldKind::Text => text.into(),
            FieldKind::Number => match self.range {
                None => Json::Number(text.parse().map_err(|_| say!("enter-a-number"))?),
                Some([least, most]) => {
                    let number = text.parse::<u32>().ok().filter(|number| (least..=most).contains(number));
                    number.ok_or(say!("enter-a-whole-number-from", least, most))?.into()
                }
            },
            FieldKind::Colour => typed::colour(&text)?.into(),
            FieldKind::TimeZone => typed::time_zone(&text)?.into(),
            FieldKind::TimeOfDay => typed::time_of_day(&text)?.into(),
            FieldKind::Minutes => typed::minutes(&text)?.into(),
            FieldKind::Currency => currency::read(&text)?.into(),
            FieldKind::Country => typed::country(&text)?.into(),
            FieldKind::Boolean => boolean(&text)?.into(),
            FieldKind::Email => address::mailbox(&text)?.into(),
            FieldKind::Url => address::url(&text)?.as_str().into(),
            FieldKind::Host => address::host(&text)?.0.into(),
            FieldKind::Choice | FieldKind::Choices => choose(&text, offered)?,
        })
    }
}

fn scalar(value: &Json) -> Result<String, String> {
    match value {
        Json::Null => Ok(String::new()),
        Json::String(text) if text.len() > MAX_SETTING_BYTES => {
            Err(say!("that-is-too-long-the-limit", most = MAX_SETTING_BYTES))
        }
        Json::String(text) => Ok(paste::trimmed(text)),
        Json::Number(_) | Json::Bool(_) => Ok(value.to_string()),
        Json::Array(_) | Json::Object(_) => Err(say!("this-takes-a-single-value").into()),
    }
}

fn choose(text: &str, offered: &[Choice]) -> Result<Json, String> {
    let by_value = offered.iter().find(|choice| choice.value == text);
    match by_value.or_else(|| offered.iter().find(|choice| choice.label.eq_ignore_ascii_case(text))) {
        Some(choice) => Ok(choice.value.as_str().into()),
        None if offered.is_empty() => Ok(text.into()),
        None => Err(say!("choose-one-of", offered = listed(offered.iter().map(|choice| &choice.value)))),
    }
}
