//! Checking what starts with a name: places and calls.

use quadrille_vm::Type;

use super::expressions::Operand;
use super::{Checker, Meaning, SemanticError, Space};
use crate::front::kit::quote;
use crate::front::syntax;
use crate::text::Diagnostic;
use crate::tree::*;

impl Checker<'_> {
    /// The cell that `place` names, and its type.
    pub(super) fn place(&mut self, place: &syntax::Place) -> Option<(Place, Type)> {
        let named = self.variable_and_attribute(place);
        let indices: Vec<_> =
            place.indices.iter().map(|index| self.int(index, "an index")).collect();
        let (variable, attribute) = named?;
        let row = &self.names.symbols[attribute.unwrap_or(variable)];
        let complaint = match (&row.ty, indices.len()) {
            (&VarType::Scalar(ty), 0) => Ok(ty),
            (VarType::Array(ty, sizes), given) if given == sizes.len() => Ok(*ty),
            (VarType::Array(_, sizes), given) => {
                let wanted = if sizes.len() == 1 { "one index" } else { "two indices" };
                Err(format!("takes {wanted}, but is given {given}"))
            }
            (VarType::Object(_), 0) => {
                Err("is an object, which cannot be used as a value".to_owned())
            }
            _ => Err("is not an array, so it takes no index".to_owned()),
        };
        match complaint {
            Ok(ty) => {
                let indices = indices.into_iter().collect::<Option<_>>()?;
                Some((Place { variable, attribute, indices, span: place.span }, ty))
            }
            Err(complaint) => {
                let error =
                    Diagnostic::error(place.span, format!("{} {complaint}", quote(&row.name)));
                self.fail(error.also(row.span, "declared here"))
            }
        }
    }

    /// The text of `expr`, if it names a whole array or object.
    pub fn compound_named(&self, expr: &syntax::Expr) -> Option<String> {
        let syntax::ExprKind::Place(place) = &expr.kind else { return None };
        let type_of = |meaning| match meaning {
            Meaning::Variable(id) => Some(&self.names.symbols[id].ty),
            _ => None,
        };
        let mut ty = type_of(self.resolve_variable(&place.name)?.meaning)?;
        let mut name = place.name.text.clone();
        if let Some(attribute) = &place.attribute {
            let &VarType::Object(class) = ty else { return None };
            ty = type_of(self.names.member(class, Space::Attributes, &attribute.text)?.meaning)?;
            name = format!("{name}.{}", attribute.text);
        }
        (place.indices.is_empty() && !matches!(ty, VarType::Scalar(_))).then_some(name)
    }

    fn variable_and_attribute(&mut self, place: &syntax::Place) -> Option<(VarId, Option<VarId>)> {
        let Some(attribute) = &place.attribute else {
            return Some((self.variable_named(&place.name)?, None));
        };
        match self.member_named(&place.name, attribute, Space::Attributes, "attribute")? {
            (object, Meaning::Variable(attribute)) => Some((object, Some(attribute))),
            _ => None,
        }
    }

    pub(super) fn call(&mut self, call: &syntax::Call) -> Option<Call> {
        let callee = self.function_and_object(call);
        // With too many or too few arguments, there is no telling which is for which parameter.
        let parameters =
            callee.map(|(function, _)| self.names.symbols[function].parameters.as_slice());
        let parameters =
            parameters.filter(|all| all.len() == call.arguments.len()).unwrap_or_default().to_vec();
        let given: Vec<_> = (call.arguments.iter().enumerate())
            .map(|(index, argument)| {
                match parameters.get(index).filter(|&&id| self.names.symbols[id].by_reference) {
                    Some(&parameter) => self.lend(argument, parameter),
                    _ => self.operand(argument),
                }
            })
            .collect();
        let (function, object) = callee?;
        let row = &self.names.symbols[function];
        if given.len() != row.parameters.len() {
            let (wanted, found) = (row.parameters.len(), given.len());
            let error = self
                .error(
                    call.span,
                    SemanticError::ArgumentCount { function: &row.name, wanted, found },
                )
                .label(format!("{found} given"));
            return self.fail(error.also(row.span, format!("declared with {wanted}")));
        }
        // A wrong argument leaves the call's own type in no doubt.
        let arguments = given
            .into_iter()
            .enumerate()
            .filter_map(|(index, argument)| self.argument(function, index, argument?))
            .collect();
        Some(Call { function, object, arguments, span: call.span })
    }

    /// The argument for a `parameter` by reference, which must be a variable's name.
    fn lend(&mut self, argument: &syntax::Expr, parameter: VarId) -> Option<Operand> {
        self.lent = Some(argument.span);
        let operand = self.operand(argument)?;
        if let Operand::Value(Expr { kind: ExprKind::Place(place), .. }) = &operand
            && matches!(argument.kind, syntax::ExprKind::Place(_))
        {
            self.names.symbols.variables[place.variable.0].is_address_taken = true;
            return Some(operand);
        }
        let row = &self.names.symbols[parameter];
        let message = format!("the `var` parameter {} takes a variable's name", quote(&row.name));
        let error = Diagnostic::error(argument.span, message)
            .label("this is only a value")
            .also(row.span, "declared here");
        self.fail(error.help("put the value in a variable, and pass that, with no parentheses"))
    }

    fn function_and_object(&mut self, call: &syntax::Call) -> Option<(FuncId, Option<VarId>)> {
        let Some(object) = &call.object else {
            return Some((self.function_named(&call.name)?, None));
        };
        match self.member_named(object, &call.name, Space::Methods, "method")? {
            (object, Meaning::Function(method)) => Some((method, Some(object))),
            _ => None,
        }
    }

    /// `argument`, if it suits parameter number `index` of `function`.
    fn argument(&mut self, function: FuncId, index: usize, argument: Operand) -> Option<Expr> {
        let row = &self.names.symbols[function];
        let parameter = &self.names.symbols[row.parameters[index]];
        let VarType::Scalar(ty) = parameter.ty else { unreachable!("parameters are scalars") };
        match argument {
            Operand::Value(value) if self.fits(Some(value.ty), ty) => Some(value),
            _ => {
                let (wanted, found) = (self.spell(Some(ty)), self.spell(argument.ty()));
                let error = self
                    .error(
                        argument.span(),
                        SemanticError::Argument { function: &row.name, wanted, found },
                    )
                    .label(self.this_is(argument.ty()));
                self.fail(error.also(parameter.span, format!("the parameter is {wanted}")))
            }
        }
    }
}
