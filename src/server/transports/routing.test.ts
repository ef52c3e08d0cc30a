// Programs rely on where each request goes. These tests compare the three users of the route tree with plain models of
// the rules of version 0.1.0, which try the routes one by one.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createPageRoutes } from '../../web/pages/routes.ts'
import { createRouteTable } from './plugin-routes/route-table.ts'
import { createRestRouter } from './rest/router.ts'

const runs = { seed: 14, numRuns: 600 }
const joinPath = (segments) => `/${segments.join('/')}`
const generateList = (maxLength, ...items) => fc.array(fc.constantFrom(...items), { maxLength })
const methods = fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'DELETE')
const paths = generateList(4, 'a', 'a', 'a', 'b', 'b', '7', '', '%61', 'a%2Fb', '%C3%A9', ':p0').map(joinPath)
const requests = fc.array(fc.tuple(methods, paths), { minLength: 30, maxLength: 30 })

const getRouteKey = (path) => path.replace(/\/([:*])[^/]*/g, '/$1')
const nameParameters = (segments) => segments.map((text, index) => (text === ':' ? `:p${index}` : text))
const decodePath = (path) => path.replace(/\/$/, '').split('/').slice(1).map(decodeURIComponent)

const generatePatterns = (...texts) =>
  fc
    .tuple(generateList(3, ':', ':', ...texts), fc.constantFrom([], [], ['*rest'], ['*']))
    .map(([segments, last]) => joinPath([...nameParameters(segments), ...last]))

function matchPluginRoute(route, path) {
  const [pattern, given] = [route.path.split('/'), path.split('/')]
  const params = {}

  for (const [index, segment] of pattern.entries()) {
    if (index >= given.length) return undefined
    if (segment === '*') return params
    if (segment[0] === '*') return { ...params, rest: decodeURIComponent(given.slice(index).join('/')) }
    if (segment[0] === ':' ? given[index] === '' : segment !== given[index]) return undefined
    if (segment[0] === ':') params[segment.slice(1)] = decodeURIComponent(given[index])
  }
  return given.length === pattern.length ? params : undefined
}

const pluginRoutes = fc.uniqueArray(fc.record({ method: methods, path: generatePatterns('a', 'b', '', '%61', 'é') }), {
  selector: ({ method, path }) => method + getRouteKey(path),
})

test('plugin routes go by fixed text, then by the order written, and match the path as it is spelled', () => {
  let found = 0

  fc.assert(
    fc.property(pluginRoutes, requests, (routes, sent) => {
      const table = createRouteTable(routes)
      const isFixed = ({ path }) => !/\/[:*]/.test(path)
      const ordered = [...routes.filter(isFixed), ...routes.filter((route) => !isFixed(route))]

      for (const [method, path] of sent) {
        const matching = ordered.filter((route) => matchPluginRoute(route, path))
        const entry = matching.find((route) => route.method === method || (route.method === 'GET' && method === 'HEAD'))
        if (entry) found++

        expect(table.find(method, path)).toEqual(entry && { entry, params: matchPluginRoute(entry, path) })
        expect(table.listMethods(path)).toEqual([...new Set(matching.map((route) => route.method))])
      }
    }),
    runs,
  )
  expect(found).toBeGreaterThan(2000)
})

function createPage(name) {
  const parameters = ['p0', 'p1', 'p2', 'rest'].map((each) => ({ name: each }))
  const settings = { paths: { base: '', rpc: '/rpc', kingpost: '/_kingpost', health: '/health' } }
  return { name, settings, overloads: [{ signature: { parameters } }] }
}

function matchPage(name, given) {
  const pattern = name.split('/').filter(Boolean)
  const named = []

  for (const [index, segment] of pattern.entries()) {
    if (segment === '*') return named
    if (segment[0] === '*') return [...named, ['rest', given.slice(index)]]
    if (index >= given.length || (segment[0] !== ':' && segment !== given[index])) return undefined
    if (segment[0] === ':') named.push([segment.slice(1), [given[index]]])
  }
  return given.length === pattern.length ? named : undefined
}

const pageNames = fc.uniqueArray(generatePatterns('a', 'b', 'é'), { selector: getRouteKey })

test('the most specific page wins, from the left', () => {
  const rank = (name) => name.replace(/\/([^/])[^/]*|\/$/g, (_, first = '') => ({ '': '', ':': 2, '*': 3 })[first] ?? 1)
  let found = 0

  fc.assert(
    fc.property(pageNames, requests, (names, sent) => {
      const pages = createPageRoutes(names.map(createPage), {})
      const ordered = names.toSorted((one, other) => (rank(one) < rank(other) ? -1 : 1))

      for (const given of sent.map(([, path]) => decodePath(path)).filter((each) => !each.includes(''))) {
        const name = ordered.find((each) => matchPage(each, given))
        const match = pages.find(given)
        if (name) found++

        expect(match && [match.endpoint.name, match.named, match.isWildcard]).toEqual(
          name && [name, matchPage(name, given), name.includes('*')],
        )
      }
    }),
    runs,
  )
  expect(found).toBeGreaterThan(2000)
})

test('a plugin route takes every path that a page with the same route takes', () => {
  fc.assert(
    fc.property(generatePatterns('a', 'b', 'é'), requests, (name, sent) => {
      const table = createRouteTable([{ method: 'GET', path: name }])

      for (const [, path] of sent) {
        const given = decodePath(path)
        const named = given.includes('') ? undefined : matchPage(name, given)
        const canonicalPath = table.canonicalize('GET', path)

        expect(canonicalPath && table.find('GET', canonicalPath).params).toEqual(
          named && Object.fromEntries(named.map(([key, segments]) => [key, segments.join('/')])),
        )
      }
    }),
    runs,
  )
})

function createFunction({ segments, method, room }, prefix) {
  const written = nameParameters(segments)
  const route = written.map((text) =>
    text[0] === ':' ? { kind: 'parameter', text: text.slice(1) } : { kind: 'text', text },
  )
  const inRoute = route.flatMap(({ kind, text }) => (kind === 'parameter' ? text : []))
  const others = room === Infinity ? [{ name: 'all', rest: true }] : ['x', 'y'].slice(0, room).map((name) => ({ name }))
  const parameters = [...inRoute.map((name) => ({ name })), ...others]

  return {
    name: `${method} ${joinPath(written)}`,
    kind: method === 'GET' ? 'query' : 'mutation',
    options: method === 'DELETE' ? { method } : {},
    ownOptions: {},
    types: {},
    settings: { paths: { rest: prefix } },
    overloads: [{ signature: { parameters } }],
    route,
    model: { pattern: [...prefix.split('/').slice(1), ...written], method, room },
  }
}

function matchFunction(functions, method, path) {
  const given = decodePath(path)
  // A longer route comes before a shorter route, because the final 3 sorts last.
  const rank = ({ model }) => `${model.pattern.map((text) => (text[0] === ':' ? 2 : 1)).join('')}3`
  const matching = functions.filter(({ model }) =>
    model.pattern.every((text, index) => (text[0] === ':' ? given[index] : text === given[index])),
  )
  const allowed = new Set()

  for (const current of [...new Set(matching.map(rank))].sort()) {
    const group = matching.filter((each) => rank(each) === current)
    const segments = given.slice(group[0].model.pattern.length)
    if (segments.length > 0 && allowed.size > 0) continue

    for (const endpoint of group.filter(({ model }) => model.room >= segments.length)) {
      const { pattern, method: own } = endpoint.model
      const takesPost = own === 'GET' && !group.some(({ model }) => model.method === 'POST')
      const taken = [own, ...(own === 'GET' ? ['HEAD'] : []), ...(takesPost ? ['POST'] : [])]
      const named = pattern.flatMap((text, index) => (text[0] === ':' ? [[text.slice(1), given[index]]] : []))

      if (taken.includes(method)) return { endpoint, named: new Map(named), segments }
      for (const each of taken) allowed.add(each)
    }
  }
  return [...allowed].sort()
}

test('a REST request reaches the same function with the same arguments, or gets the same Allow', () => {
  const functions = fc.uniqueArray(
    fc.record({
      segments: generateList(3, 'a', 'b', 'é', ':', ':'),
      method: fc.constantFrom('GET', 'POST', 'DELETE'),
      room: fc.constantFrom(0, 1, 2, Infinity),
    }),
    { selector: ({ segments, method }) => method + joinPath(segments) },
  )
  const seen = { matches: 0, refusals: 0 }

  fc.assert(
    fc.property(functions, fc.constantFrom('', '/a'), requests, (described, prefix, sent) => {
      const endpoints = described.map((each) => createFunction(each, prefix))
      const router = createRestRouter(endpoints)

      for (const [method, path] of sent) {
        const expected = matchFunction(endpoints, method, path)
        if (expected.endpoint) seen.matches++
        if (expected.length > 0) seen.refusals++
        expect(router.find(method, path)).toEqual(expected)
      }
    }),
    runs,
  )
  expect(Math.min(seen.matches, seen.refusals)).toBeGreaterThan(500)
})
