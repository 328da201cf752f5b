//! A compact map from names to a few values. Size matters, because a run has one for each test and job.

use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// At most this many names are interned, because programs can report any number of different names.
const MAX_INTERNED_NAMES: usize = 1024;

/// The fields stay in the order in which they were first set. In JSON they are an object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields<Value>(Vec<(Arc<str>, Value)>);

impl<Value> Default for Fields<Value> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Value> Fields<Value> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (&**name, value))
    }

    pub fn get(&self, wanted: &str) -> Option<&Value> {
        self.iter().find_map(|(name, value)| (name == wanted).then_some(value))
    }

    pub fn set(&mut self, name: &str, value: Value) {
        match self.0.iter_mut().find(|(known, _)| **known == *name) {
            Some(field) => field.1 = value,
            None => {
                self.0.reserve_exact(1);
                self.0.push((intern(name), value));
            }
        }
    }
}

fn intern(name: &str) -> Arc<str> {
    static NAMES: LazyLock<Mutex<HashSet<Arc<str>>>> = LazyLock::new(Mutex::default);
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).cloned().unwrap_or_else(|| {
        let name = Arc::<str>::from(name);
        if names.len() < MAX_INTERNED_NAMES {
            names.insert(Arc::clone(&name));
        }
        name
    })
}

impl<Value: Serialize> Serialize for Fields<Value> {
    fn serialize<Output: Serializer>(&self, output: Output) -> Result<Output::Ok, Output::Error> {
        output.collect_map(self.iter())
    }
}

impl<'de, Value: Deserialize<'de>> Deserialize<'de> for Fields<Value> {
    fn deserialize<Json: Deserializer<'de>>(json: Json) -> Result<Self, Json::Error> {
        json.deserialize_map(FieldsVisitor(PhantomData))
    }
}

struct FieldsVisitor<Value>(PhantomData<Value>);

impl<'de, Value: Deserialize<'de>> Visitor<'de> for FieldsVisitor<Value> {
    type Value = Fields<Value>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<Object: MapAccess<'de>>(
        self,
        mut object: Object,
    ) -> Result<Self::Value, Object::Error> {
        let mut fields = Vec::new();
        while let Some((name, value)) = object.next_entry::<String, Value>()? {
            fields.push((intern(&name), value));
        }
        fields.shrink_to_fit();
        Ok(Fields(fields))
    }
}
