import type { ContractFunction, RestRoute, Signature } from '../../contract/contract.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { type Failure, fail } from '../../server/core/call/failure.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { Alert } from '../ui/alert.ts'
import { Button } from '../ui/button.ts'
import { createExampleArguments } from './examples/example.ts'
import { type ExploredApp, getFunctionPageUrl } from './explored-app.ts'
import { renderFailures, renderGuards } from './guard-views.ts'
import { renderBadges, renderLayout } from './layout.ts'
import { renderProse } from './prose.ts'
import { renderTryPanel } from './try-panel.ts'
import { renderInlineType, renderInputList, renderNamedTypes, renderSignature } from './type-views.ts'

/** Renders the reference for one overload of a function, and the form that calls it. */
export function renderFunctionPage(app: ExploredApp, call: Call, name: string, overload: number): Child | Failure {
  const { contract, service } = app
  const described = contract.functions.find((each) => each.name === name)
  const signature = described?.signatures[overload]
  if (!described || !signature) return fail('NOT_FOUND', { message: 'The API has no such function.' })

  const endpoint = service.endpoints.get(name) as Endpoint
  const { failureBody } = contract
  const sections = {
    Signature: [renderOverloadLinks(app, described, overload), renderSignature(name, signature, contract.types)],
    Input: renderInputList(signature, contract.types),
    Guards: renderGuards(endpoint),
    Failures: renderFailures(endpoint, signature),
    'Body of a REST failure':
      failureBody && make('p', { class: 'text-sm' }, renderInlineType(failureBody, contract.types)),
    Types: renderNamedTypes(signature, contract.types, failureBody),
  }
  const reference = Object.entries(sections).map(
    ([title, content]) =>
      content &&
      make('section', { class: 'grid grid-cols-1 gap-3' }, [
        make('h2', { class: 'font-semibold tracking-tight' }, title),
        content,
      ]),
  )

  return renderLayout(app, name, [
    renderHeader(app, described, signature),
    make('div', { class: 'mt-8 grid grid-cols-1 items-start gap-8 xl:grid-cols-2 xl:gap-10' }, [
      make('div', { class: 'grid grid-cols-1 gap-8' }, reference),
      renderTryPanel(app, call, endpoint, overload, createExampleArguments(signature, described, contract.types)),
    ]),
  ])
}

function renderHeader(app: ExploredApp, described: ContractFunction, signature: Signature): Child {
  const { name, route, description, deprecated } = { ...described, ...signature }

  return make('header', { class: 'grid max-w-3xl grid-cols-1 gap-3' }, [
    make('div', { class: 'flex flex-wrap items-center gap-2' }, [
      make('h1', { class: 'me-1 text-2xl font-semibold tracking-tight break-all' }, name),
      renderBadges(app, described),
    ]),
    make('p', { class: 'font-mono text-sm break-all' }, [
      make('span', { class: 'font-semibold' }, route.method + (route.alsoPost ? ', POST' : '')),
      ` ${route.path}`,
    ]),
    renderRouteNotes(route),
    description && renderProse(description),
    deprecated &&
      Alert({
        variant: 'warning',
        role: 'note',
        title: 'Deprecated',
        children: deprecated === true ? undefined : renderProse(deprecated),
      }),
  ])
}

function renderRouteNotes({ body, accepts, status }: RestRoute): Child {
  const notes = [
    body && `The body is \`${body}\`${accepts ? `, as ${accepts.join(' or ')}` : ''}.`,
    status && `Success has the status ${status}.`,
  ].filter(Boolean)
  return notes.length > 0 && make('div', { class: 'text-sm text-muted-foreground' }, renderProse(notes.join(' ')))
}

function renderOverloadLinks(app: ExploredApp, { name, signatures }: ContractFunction, current: number): Child {
  const links = signatures.map((_, index) =>
    Button({
      href: `${getFunctionPageUrl(app, name)}?overload=${index + 1}`,
      variant: index === current ? 'secondary' : 'ghost',
      size: 'sm',
      'aria-current': index === current ? 'page' : undefined,
      children: `Overload ${index + 1}`,
    }),
  )
  return links.length > 1 && make('nav', { 'aria-label': 'Overloads', class: 'flex flex-wrap gap-1' }, links)
}
