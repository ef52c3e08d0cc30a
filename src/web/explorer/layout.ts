import type { ContractFunction } from '../../contract/contract.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { toggleTheme } from '../pages/page-controls.ts'
import { Badge } from '../ui/badge.ts'
import { Button } from '../ui/button.ts'
import { Icon } from '../ui/icon.ts'
import { Input } from '../ui/input.ts'
import { NavGroup, NavLink } from '../ui/nav-link.ts'
import { requireScripts } from '../ui/scripts.ts'
import { Sidebar } from '../ui/sidebar.ts'
import { type ExploredApp, getFunctionPageUrl } from './explored-app.ts'

/** Renders the layout of an explorer page, with the list of functions in a sidebar. */
export function renderLayout(app: ExploredApp, current: string | undefined, content: Child): Child {
  const logo = 'grid size-7 place-items-center rounded-md bg-primary text-primary-foreground'
  const brand = make('a', { href: `${app.home}/`, class: 'flex items-center gap-2 rounded-md tracking-tight' }, [
    make('span', { class: logo }, Icon({ name: 'braces' })),
    'API explorer',
  ])
  const action = Button({
    variant: 'ghost',
    size: 'icon',
    'aria-label': 'Switch between light and dark',
    ...toggleTheme(),
    children: Icon({ name: 'sun-moon' }),
  })

  return make('html', { class: 'scroll-pt-20' }, [
    make('head', {}, [
      make('title', {}, current ? `${current} · API explorer` : 'API explorer'),
      make('meta', { name: 'robots', content: 'noindex' }),
      make('link', { rel: 'icon', href: "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>" }),
    ]),
    make('body', { class: 'antialiased md:flex' }, [
      requireScripts('explorer'),
      Sidebar({ brand, action, label: 'Functions', class: 'md:w-68', children: renderFunctionList(app, current) }),
      make('main', { class: 'mx-auto w-full max-w-360 min-w-0 px-4 py-8 md:px-10 md:py-10' }, content),
    ]),
  ])
}

export function renderSearchBox(classes: string): Child {
  const label = 'Search functions'
  return Input({ type: 'search', 'aria-label': label, placeholder: label, 'data-search': true, class: classes })
}

export function renderNoMatch(): Child {
  return make(
    'p',
    { 'data-no-match': true, hidden: true, class: 'p-3 text-sm text-muted-foreground' },
    'No function matches.',
  )
}

/** Returns the attribute that holds the text which the search box matches. */
export function getSearchAttributes({ name, route, description = '' }: ContractFunction): Props {
  return { 'data-words': `${name} ${route.path} ${description}`.toLowerCase() }
}

/** Groups functions by the part of their name before the last dot. Functions without a dot come first. */
export function groupFunctions(functions: ContractFunction[]): [group: string, members: ContractFunction[]][] {
  const groups = new Map<string, ContractFunction[]>([['', []]])
  for (const each of functions) {
    const group = each.name.slice(0, Math.max(each.name.lastIndexOf('.'), 0))
    if (!groups.get(group)?.push(each)) groups.set(group, [each])
  }
  return [...groups].filter(([, members]) => members.length > 0)
}

export function renderBadges(app: ExploredApp, { name, kind, signatures, auth, deprecated }: ContractFunction): Child {
  return [
    Badge({ variant: kind === 'query' ? 'success' : 'warning', children: kind }),
    signatures.some(({ stream }) => stream) &&
      Badge({ variant: 'outline', children: [Icon({ name: 'radio' }), 'stream'] }),
    auth && Badge({ variant: 'outline', children: [Icon({ name: 'lock' }), 'sign-in'] }),
    app.pluginBadges.map((badges) => badges.has(name) && Badge({ variant: 'secondary', children: badges.get(name) })),
    deprecated && Badge({ variant: 'destructive', children: 'deprecated' }),
  ]
}

function renderFunctionList(app: ExploredApp, current: string | undefined): Child {
  const renderLink = (each: ContractFunction, group: string): Child =>
    NavLink({
      href: getFunctionPageUrl(app, each.name),
      current: each.name === current,
      ...getSearchAttributes(each),
      class: 'min-w-0',
      children: [
        make(
          'span',
          { class: ['truncate', each.deprecated && 'line-through'] },
          each.name.slice(group ? group.length + 1 : 0),
        ),
        make('span', { class: 'ms-auto font-mono text-[0.625rem] font-normal' }, each.route.method),
      ],
    })

  return [
    renderSearchBox('top-0 z-10 mb-2 shrink-0 bg-background noscript:hidden md:sticky'),
    groupFunctions(app.contract.functions).map(([group, members]) => {
      const children = members.map((each) => renderLink(each, group))
      return group
        ? NavGroup({ label: group, 'data-group': true, class: 'grid-cols-1', children })
        : make('div', { 'data-group': true, class: 'grid grid-cols-1 gap-0.5' }, children)
    }),
    renderNoMatch(),
  ]
}
