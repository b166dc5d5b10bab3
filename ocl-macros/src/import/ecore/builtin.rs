//! What a model may refer to without a file: Ecore's own classes, and the usual data types.

use crate::import::uml::Ty;

pub const NAMESPACE: &str = "http://www.eclipse.org/emf/2002/Ecore";

/// The stored features of Ecore's classes. A class is `Name<Superclass`, after `?` if it is
/// abstract. A feature is `name:Type`, then `*` if it has many values, `!` if it contains them,
/// `/opposite`, or `=default`.
const CLASSES: &str = "
    ?EModelElement eAnnotations:EAnnotation*!/eModelElement
    EAnnotation<EModelElement source:EString details:EStringToStringMapEntry*! contents:EObject*! \
        references:EObject* eModelElement:EModelElement/eAnnotations
    EStringToStringMapEntry key:EString value:EString
    EObject
    EFactory<EModelElement
    ?ENamedElement<EModelElement name:EString
    EPackage<ENamedElement nsURI:EString nsPrefix:EString eClassifiers:EClassifier*!/ePackage \
        eSubpackages:EPackage*!/eSuperPackage eSuperPackage:EPackage/eSubpackages
    ?EClassifier<ENamedElement instanceClassName:EString instanceTypeName:EString \
        ePackage:EPackage/eClassifiers
    EClass<EClassifier abstract:EBoolean interface:EBoolean eSuperTypes:EClass* \
        eOperations:EOperation*!/eContainingClass \
        eStructuralFeatures:EStructuralFeature*!/eContainingClass
    EDataType<EClassifier serializable:EBoolean=true
    EEnum<EDataType eLiterals:EEnumLiteral*!/eEnum
    EEnumLiteral<ENamedElement value:EInt literal:EString eEnum:EEnum/eLiterals
    ETypeParameter<ENamedElement
    EGenericType eClassifier:EClassifier eTypeParameter:ETypeParameter eTypeArguments:EGenericType*!
    ?ETypedElement<ENamedElement ordered:EBoolean=true unique:EBoolean=true lowerBound:EInt \
        upperBound:EInt=1 eType:EClassifier
    EOperation<ETypedElement eContainingClass:EClass/eOperations eExceptions:EClassifier* \
        eParameters:EParameter*!/eOperation
    EParameter<ETypedElement eOperation:EOperation/eParameters
    ?EStructuralFeature<ETypedElement changeable:EBoolean=true volatile:EBoolean transient:EBoolean \
        defaultValueLiteral:EString unsettable:EBoolean derived:EBoolean \
        eContainingClass:EClass/eStructuralFeatures
    EAttribute<EStructuralFeature iD:EBoolean
    EReference<EStructuralFeature containment:EBoolean resolveProxies:EBoolean=true eOpposite:EReference";

/// The data types of Ecore that OCL in a model may name.
pub const DATA_TYPES: &str = "EBigDecimal EBigInteger EBoolean EBooleanObject EByte EByteObject EChar \
    ECharacterObject EDate EDouble EDoubleObject EFloat EFloatObject EInt EIntegerObject ELong ELongObject \
    EShort EShortObject EString";

/// Those classes as an `.ecore` file.
pub fn text() -> String {
    let classes = CLASSES.trim().lines().map(|line| {
        let mut words = line.split_whitespace();
        let head = words.next().unwrap_or_default();
        let (name, parent) = head.trim_start_matches('?').split_once('<').map_or((head.trim_start_matches('?'), String::new()), |(name, parent)| (name, format!("#//{parent}")));
        let features: String = words.filter_map(feature).collect();
        format!(r#"<eClassifiers xsi:type="EClass" name="{name}" abstract="{}" eSuperTypes="{parent}">{features}</eClassifiers>"#, head.starts_with('?'))
    });
    format!(
        r#"<EPackage name="ecore" nsURI="{NAMESPACE}">{}</EPackage>"#,
        classes.collect::<String>()
    )
}

fn feature(word: &str) -> Option<String> {
    let (name, rest) = word.split_once(':')?;
    let ty = rest.split(['*', '/', '=']).next()?;
    let opposite = rest
        .split_once('/')
        .map(|it| format!(r##" eOpposite="#//{ty}/{}""##, it.1))
        .unwrap_or_default();
    let default = rest
        .split_once('=')
        .map(|it| format!(r#" defaultValueLiteral="{}""#, it.1))
        .unwrap_or_default();
    let (upper, contains) = (if rest.contains('*') { -1 } else { 1 }, rest.contains('!'));
    Some(format!(
        r##"<eStructuralFeatures name="{name}" eType="#//{ty}" upperBound="{upper}" containment="{contains}"{opposite}{default}/>"##
    ))
}

/// Whether this name, in a file that is not at hand, is that of a data type.
pub fn is_data_type(uri: &str, name: &str) -> bool {
    let is_of_emf = uri.is_empty()
        || uri == NAMESPACE
        || uri.ends_with("Ecore.ecore")
        || uri.contains("XMLType")
        || uri.contains("XML/1998");
    is_of_emf || Ty::basic(name).is_some()
}

/// The type in OCL of a data type with this name or Java class, and whether it has no null.
/// Any that is not known is the String that XMI has for it.
pub fn data_type(name: &str) -> Option<(Ty, bool)> {
    let last = name.rsplit('.').next().unwrap_or(name);
    let word = last.strip_prefix('E').filter(|it| it.starts_with(char::is_uppercase));
    let is_primitive = match word {
        Some(word) => !word.ends_with("Object") && !word.starts_with("Big"),
        None => last.starts_with(char::is_lowercase),
    };
    let word = word.unwrap_or(last).to_ascii_lowercase();
    let ty = match word.strip_suffix("object").unwrap_or(&word).trim_start_matches("unsigned") {
        "boolean" => Ty::Boolean,
        "byte" | "short" | "int" | "long" | "integer" | "biginteger" | "unlimitednatural"
        | "positiveinteger" | "negativeinteger" | "nonnegativeinteger" | "nonpositiveinteger" => {
            Ty::Integer
        }
        "float" | "double" | "real" | "decimal" | "bigdecimal" | "number" => Ty::Real,
        "" | "java" | "anysimpletype" => return Some((Ty::Any, false)),
        "string" | "char" | "character" => return Some((Ty::String, false)),
        _ => return None,
    };
    Some((ty, is_primitive))
}
