//! Reading a request. A field that is missing, null or empty has its default.

use clap::ValueEnum;
use quadrille::vm::excerpt;
use serde_json::Value;

use crate::project::Project;

/// An error is text for the user.
pub type Outcome<T> = Result<T, String>;

/// An object in a request.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a Value);

impl<'a> Fields<'a> {
    pub fn text(self, key: &str) -> &'a str {
        self.given(key).unwrap_or_default()
    }

    pub fn given(self, key: &str) -> Option<&'a str> {
        self.0[key].as_str().filter(|text| !text.is_empty())
    }

    pub fn flag(self, key: &str) -> bool {
        self.0[key] == true
    }

    pub fn number(self, key: &str) -> Outcome<Option<u64>> {
        match &self.0[key] {
            Value::Null => Ok(None),
            value => {
                value.as_u64().map(Some).ok_or(format!("`{key}` must be a whole number, 0 or more"))
            }
        }
    }

    pub fn count(self, key: &str) -> Outcome<Option<usize>> {
        Ok(self.number(key)?.map(|count| count.try_into().unwrap_or(usize::MAX)))
    }

    pub fn list(self, key: &str) -> Vec<String> {
        let items = self.0[key].as_array().into_iter().flatten().filter_map(Value::as_str);
        items.map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    pub fn choice<T: ValueEnum>(self, key: &str) -> Outcome<Option<T>> {
        self.given(key).map(choice).transpose()
    }

    pub fn project(self) -> Project {
        Project::read(Fields(&self.0["project"]))
    }
}

/// The value that the command's options call `name`.
pub fn choice<T: ValueEnum>(name: &str) -> Outcome<T> {
    T::from_str(name, true)
        .map_err(|_| format!("`{}` is not one of {}", excerpt(name, 40), names::<T>().join(", ")))
}

pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub fn names<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().map(name_of).collect()
}
