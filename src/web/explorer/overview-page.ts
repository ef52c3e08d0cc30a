import type { ContractFunction } from '../../contract/contract.ts'
import type { Call } from '../../server/core/call/call.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { Button } from '../ui/button.ts'
import { EmptyState } from '../ui/empty-state.ts'
import { Icon } from '../ui/icon.ts'
import { type ExploredApp, getFunctionPageUrl } from './explored-app.ts'
import {
  getSearchAttributes,
  groupFunctions,
  renderBadges,
  renderLayout,
  renderNoMatch,
  renderSearchBox,
} from './layout.ts'
import { renderProse } from './prose.ts'

const documents = { 'openapi.json': 'OpenAPI', 'openrpc.json': 'OpenRPC', 'contract.json': 'Contract' }

/** Renders the list of all functions, each with the first paragraph of its description. */
export function renderOverviewPage(app: ExploredApp, { url }: Call): Child {
  const { functions, rpcPath } = app.contract
  const count = `${functions.length} function${functions.length === 1 ? '' : 's'}`
  const byRpc = rpcPath && ` and by JSON-RPC at \`${rpcPath}\``
  const served = Object.entries(documents).filter(([file]) => rpcPath || file !== 'openrpc.json')
  const links = served.map(([file, label]) =>
    Button({
      href: `${app.home}/${file}`,
      variant: 'outline',
      size: 'sm',
      children: [Icon({ name: 'file-code' }), label],
    }),
  )

  return renderLayout(
    app,
    undefined,
    make('div', { class: 'mx-auto grid max-w-4xl grid-cols-1 gap-8' }, [
      make('header', { class: 'grid grid-cols-1 gap-3' }, [
        make('h1', { class: 'text-3xl font-semibold tracking-tight' }, 'API'),
        renderProse(`${count} at \`${url.host}\`, each by its REST route${byRpc}.`),
        make('div', { class: 'mt-1 flex flex-wrap gap-2' }, links),
      ]),
      functions.length === 0
        ? EmptyState({
            title: 'No functions yet',
            description: 'The functions under api in createApp are listed here.',
          })
        : [renderSearchBox('md:hidden noscript:hidden'), renderNoMatch()],
      groupFunctions(functions).map(([group, members]) =>
        make('section', { 'data-group': true, class: 'grid grid-cols-1 gap-3' }, [
          group && make('h2', { class: 'font-semibold tracking-tight' }, group),
          make(
            'ul',
            { class: 'divide-y overflow-clip rounded-xl border' },
            members.map((each) => renderFunctionRow(app, each)),
          ),
        ]),
      ),
    ]),
  )
}

function renderFunctionRow(app: ExploredApp, each: ContractFunction): Child {
  const { name, description } = each
  const link = {
    href: getFunctionPageUrl(app, name),
    class: 'font-mono text-sm font-medium break-all after:absolute after:inset-0',
  }

  return make(
    'li',
    {
      ...getSearchAttributes(each),
      class: 'relative grid grid-cols-1 gap-1 px-4 py-3 transition-colors hover:bg-muted/50',
    },
    [
      make('div', { class: 'flex flex-wrap items-center gap-2' }, [
        make('a', link, name),
        make('span', { class: 'grow' }),
        renderBadges(app, each),
      ]),
      description && renderProse(description.split(/\n\s*\n/)[0] as string, 'text-sm'),
    ],
  )
}
