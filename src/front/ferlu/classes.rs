//! Declaring a class: its parent, its attributes and its methods.

use crate::front::check::{Checker, Meaning, Space};
use crate::front::kit::{NESTING_LIMIT, quote};
use crate::front::syntax::{Class, Name, TypeName, Variable};
use crate::text::Diagnostic;
use crate::tree::{ClassId, ClassSymbol, Declaration, Home};

pub fn class(checker: &mut Checker<'_>, class: &Class) {
    let parent = class.parent.as_ref().and_then(|name| parent(checker, name, &class.name));
    let symbols = &mut checker.names.symbols;
    let id = ClassId(symbols.classes.len());
    symbols.classes.push(ClassSymbol {
        name: class.name.text.clone(),
        parent,
        attributes: parent.map_or_else(Vec::new, |parent| symbols[parent].attributes.clone()),
        span: class.name.span,
    });
    if parent.map_or(class.parent.is_some(), |parent| checker.orphans.contains(&parent)) {
        checker.orphans.insert(id);
    }
    checker.declare(Space::Classes, &class.name, Meaning::Class(id));
    for variable in &class.attributes {
        attribute(checker, id, variable);
    }
    for method in &class.methods {
        checker.copy_attributes(id, &method.name);
        let body = checker.function(method, Some(id));
        checker.unit.declarations.push(Declaration::Function(body));
    }
}

fn parent(checker: &mut Checker<'_>, name: &Name, child: &Name) -> Option<ClassId> {
    let parent = checker.class_named(name, child)?;
    // Finding a member walks up the ancestors.
    if checker.names.lineage(parent).count() > NESTING_LIMIT {
        let message = format!("inheritance is deeper than the limit of {NESTING_LIMIT} levels");
        checker.report(Diagnostic::error(child.span, message));
        return None;
    }
    checker.copy_attributes(parent, child).then_some(parent)
}

fn attribute(checker: &mut Checker<'_>, class: ClassId, variable: &Variable) {
    let name = &variable.name;
    if let TypeName::Class(_) = variable.ty {
        let message = format!("the attribute {} cannot be an object", quote(&name.text));
        let help = "an attribute is an int, a float, a char, or an array of them";
        checker.report(Diagnostic::error(name.span, message).help(help));
        checker.declare(Space::Attributes(class), name, Meaning::Unknown);
    } else if let Some(id) = checker.variable(variable, Home::Attribute(class)) {
        checker.names.symbols.classes[class.0].attributes.push(id);
    }
}
