// The last step of the build. The compiler drops the doc comments of a zod object's fields when it writes that object's
// type into a declaration file; this puts them back, with what the declarations add to them, so that an
// editor shows them to the package's users.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { checkout } from "./generate/built.ts";
import { describe } from "./generate/describe.ts";
import { commentOn, sourceHovers } from "./generate/hover.ts";
import { notesFor } from "./notes.ts";

const index = join(checkout, "dist/sdk/index.d.ts");
const done = "// Doc comments restored by tools/comments.ts.\n";

/** Takes each field of a written type, with the property of the source that the compiler wrote it from. */
type Found = (member: ts.PropertySignature, property: ts.Symbol) => void;

/** Finds the fields in `node`, where `type` is what the compiler wrote it from. */
function collect(checker: ts.TypeChecker, node: ts.TypeNode, type: ts.Type, found: Found): void {
  const visit = (inner: ts.TypeNode | undefined, of: ts.Type | undefined): void => {
    if (inner && of) collect(checker, inner, of, found);
  };
  const visitAll = (nodes: readonly ts.TypeNode[] = [], types: readonly ts.Type[] = []): void =>
    nodes.forEach((inner, place) => visit(inner, types[place]));
  const isReference = ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0;
  const typeArguments = (): readonly ts.Type[] =>
    isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];

  if (ts.isTypeLiteralNode(node)) {
    for (const member of node.members.filter(ts.isPropertySignature)) {
      const property = type.getProperty((member.name as ts.Identifier).text);
      if (!property) continue;
      found(member, property);
      visit(member.type, checker.getNonNullableType(checker.getTypeOfSymbol(property)));
    }
  } else if (ts.isTypeReferenceNode(node) || ts.isImportTypeNode(node)) {
    const name = (ts.isImportTypeNode(node) ? node.qualifier : node.typeName)?.getText().split(".").at(-1);
    const isAlias = type.aliasSymbol !== undefined && (type.aliasSymbol.name === name || !isReference);
    visitAll(node.typeArguments, isAlias ? type.aliasTypeArguments : typeArguments());
  } else if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
    const written = node.types.filter((member) => ts.isTypeLiteralNode(member) || member.getText().includes("{"));
    const members = (type.isUnionOrIntersection() ? type.types : [type]).filter(
      ({ flags }) => flags & ts.TypeFlags.StructuredType,
    );
    for (const inner of written)
      visit(inner, members.length === 1 ? members[0] : members.find((it) => fits(checker, inner, it)));
  } else if (ts.isConditionalTypeNode(node)) {
    // How a mapped type of a generic object is written.
    visit(node.checkType, type);
  } else if (ts.isTupleTypeNode(node)) {
    visitAll(node.elements, typeArguments());
  } else if (ts.isArrayTypeNode(node)) {
    visit(node.elementType, type.getNumberIndexType());
  } else if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) {
    visit(node.type, type);
  } else if (ts.isFunctionTypeNode(node)) {
    const [signature] = type.getCallSignatures();
    node.parameters.forEach((it, place) =>
      visit(it.type, signature?.getTypeParameterAtPosition(place).getNonNullableType()),
    );
    visit(node.type, signature?.getReturnType());
  }
}

/** Whether a member of a written union is this one: it has the same fields, and the same words in those that are one word. */
function fits(checker: ts.TypeChecker, node: ts.TypeNode, type: ts.Type): boolean {
  if (!ts.isTypeLiteralNode(node)) return ts.isArrayTypeNode(node) === checker.isArrayType(type);
  return (
    node.members.length === type.getProperties().length &&
    node.members.filter(ts.isPropertySignature).every((member) => {
      const property = type.getProperty((member.name as ts.Identifier).text);
      const isWord = member.type !== undefined && ts.isLiteralTypeNode(member.type);
      return (
        property && (!isWord || checker.typeToString(checker.getTypeOfSymbol(property)) === member.type!.getText())
      );
    })
  );
}

function restoreIn(source: ts.SourceFile, checker: ts.TypeChecker, notes: Map<ts.Declaration, string>): void {
  const file = join(checkout, "dist", relative(checkout, source.fileName)).replace(/\.ts$/, ".d.ts");
  let text = readFileSync(file, "utf8");
  const constantsIn = ({ statements }: ts.SourceFile): ts.VariableDeclaration[] =>
    statements.filter(ts.isVariableStatement).flatMap(({ declarationList }) => [...declarationList.declarations]);
  const originals = new Map<string, ts.Node>(constantsIn(source).map(({ name }) => [name.getText(source), name]));
  // The compiler makes a constant of the expression that a class extends.
  for (const { name, heritageClauses } of source.statements.filter(ts.isClassDeclaration)) {
    if (heritageClauses) originals.set(`${name?.text}_base`, heritageClauses[0]!.types[0]!.expression);
  }
  const comments = new Map<ts.PropertySignature, string>();
  const found: Found = (member, property) => {
    const note = property.declarations?.map((it) => notes.get(it)).find(Boolean);
    const comment = [commentOn(property, checker), note].filter(Boolean).join(" ");
    if (comment) comments.set(member, comment);
  };
  for (const { name, type } of constantsIn(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true))) {
    const original = originals.get(name.getText());
    if (original && type?.getText().includes("{")) collect(checker, type, checker.getTypeAtLocation(original), found);
  }
  for (const [member, comment] of [...comments].toSorted(([a], [b]) => b.pos - a.pos)) {
    // Where the compiler has kept a comment, this one takes its place.
    const [start, end] = [member.getStart(undefined, true), member.getStart()];
    const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
    text = `${text.slice(0, start)}/** ${comment} */\n${indent}${text.slice(end)}`;
  }
  if (comments.size > 0) writeFileSync(file, text);
}

if (!readFileSync(index, "utf8").endsWith(done)) {
  const { config } = ts.readConfigFile(join(checkout, "tsconfig.json"), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const sources = fileNames.filter((file) => relative(checkout, file).startsWith("sdk"));
  const program = ts.createProgram(sources, options);
  const { notes, problems } = notesFor(describe(sourceHovers(program)).documented);
  if (problems.length > 0) {
    console.error(
      ["The declarations say these things, so remove them from the doc comments:", ...new Set(problems)].join("\n  "),
    );
    process.exit(1);
  }
  for (const file of sources) restoreIn(program.getSourceFile(file)!, program.getTypeChecker(), notes);
  appendFileSync(index, done);
}
