// Raw routes are not in the contract, and the app finds them among its values. Two facts show only in the source: that a
// handler's `Context` is typed with a user, and which guards were written for it. They are read from each property whose
// key looks like a route, because a type annotation or a spread hides the routes from the type of the app.
import {
  isFunctionLike,
  isObjectLiteralExpression,
  isStringLiteral,
  isVariableDeclaration,
  type Node,
  type ParameterDeclaration,
} from 'typescript/ast'
import type { Checker, Signature, Type } from 'typescript/sync'
import type { RawRouteFacts } from '../../contract/contract.ts'
import type { FoundFunction } from './find-functions.ts'
import { collectNodes, passesOnValue } from './follow-value.ts'
import type { DeriveContext } from './functions.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { alwaysHasUser, isContext } from './read-signature.ts'
import { findWrittenGuards } from './written-guards.ts'

interface WrittenRoute extends Pick<FoundFunction, 'members'> {
  key: string
  needsUser: boolean
  /** The function that declares the handler's parameters. */
  declaration: Node | undefined
}

/** Returns undefined if the source gives no app the option `routes`. */
export function readRawRoutes(context: DeriveContext): RawRouteFacts | undefined {
  const { api, checker, userFiles } = context
  const mayHaveRoutes = userFiles.some(
    (file) => file.text.includes('routes') && listKeys(file).some((key) => /^['"]?routes['"]?$/.test(key.getText())),
  )
  if (!mayHaveRoutes) return undefined

  const keys = userFiles.flatMap(listKeys).filter((key) => isStringLiteral(key) && /^(\*|[A-Z]+) +\//.test(key.text))
  const routes = runQueries(
    api,
    keys.map((key) => readRoute(key, checker)),
  ).filter((route) => route !== undefined)
  const writtenGuards = findWrittenGuards(routes, context)

  const byKey: RawRouteFacts['byKey'] = {}
  const matched = new Set<Node | undefined>()

  for (const [index, { key, needsUser, declaration }] of routes.entries()) {
    // A key may be written again under another prefix, and then only what all its handlers share is known.
    const namesakes = routes.filter((other) => other.key === key)
    if (namesakes.some((other) => other.needsUser !== needsUser)) continue

    const guards = namesakes.length === 1 ? writtenGuards[index] : undefined
    byKey[key] = { ...(needsUser && { needsUser }), ...(guards?.length && { writtenGuards: guards }) }
    matched.add(declaration)
  }

  const others = userFiles.flatMap((file) => collectNodes(file, mayBeHandler)).filter((each) => !matched.has(each))
  const hasUnmatchedUser =
    routes.some(({ key, needsUser }) => needsUser && !byKey[key]) ||
    runQueries(
      api,
      others.map((handler) => takesUser(handler, checker)),
    ).some(Boolean)
  return { byKey, ...(hasUnmatchedUser && { hasUnmatchedUser }) }
}

function listKeys(file: Node): Node[] {
  return collectNodes(file, isObjectLiteralExpression)
    .filter(isObjectLiteralExpression)
    .flatMap(({ properties }) => properties.flatMap((property) => (property as { name?: Node }).name ?? []))
}

/** Returns undefined if the property's type does not show a function. */
function* readRoute(key: Node, checker: Checker): CheckerQuery<WrittenRoute | undefined> {
  const symbol = yield* checker.getSymbolAtLocation.gen(key)
  const [signature] = symbol ? yield* (yield* checker.getTypeOfSymbol.gen(symbol)).getCallSignatures.gen() : []
  if (!symbol || !signature || !isStringLiteral(key)) return undefined

  const context = yield* findSecondParameter(signature, checker)
  const variable = findVariableName(key.parent.parent)
  const holder = variable && (yield* checker.getSymbolAtLocation.gen(variable))
  return {
    key: key.text,
    members: holder ? [holder, symbol] : [symbol],
    needsUser: context !== undefined && (yield* hasUser(context, checker)),
    declaration: signature.declaration?.resolve(),
  }
}

/** A generic wrapper takes `...args`, whose type is a tuple of the parameters of the function inside it. */
function* findSecondParameter(signature: Signature, checker: Checker): CheckerQuery<Type | undefined> {
  const types = yield* checker.getTypeOfSymbol.gen(yield* signature.getParameters.gen())
  const rest = signature.hasRestParameter ? types.at(-1) : undefined
  return (rest?.isTupleType() ? [...types.slice(0, -1), ...(yield* checker.getTypeArguments.gen(rest))] : types)[1]
}

/** Returns the name of the variable that holds an object of routes. A `group()` may have been given that name. */
function findVariableName({ parent }: Node): Node | undefined {
  if (passesOnValue(parent)) return findVariableName(parent)
  return isVariableDeclaration(parent) ? parent.name : undefined
}

function mayBeHandler(node: Node): boolean {
  const [request, context] = listParameters(node)
  return context?.type !== undefined && (request?.type?.getText() ?? 'Request').includes('Request')
}

function listParameters(node: Node): ParameterDeclaration[] {
  return isFunctionLike(node) ? [...(node as Node & { parameters: Iterable<ParameterDeclaration> }).parameters] : []
}

function* takesUser(handler: Node, checker: Checker): CheckerQuery<boolean> {
  const type = yield* checker.getTypeAtLocation.gen(listParameters(handler)[1] as Node)
  return yield* hasUser(type, checker)
}

function* hasUser(type: Type, checker: Checker): CheckerQuery<boolean> {
  return (yield* isContext(type)) && (yield* alwaysHasUser(type, checker))
}
