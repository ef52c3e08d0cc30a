import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { Agent } from 'node:http'
import { startBalancer } from '../balancer.js'
import { post } from '../callers.js'
import { importClient, listPayments, openPage, pressButton, readAccount, signIn, watchPayments } from '../shoppers.js'
import { eventually, together, within } from '../waiting.js'

/**
 * Replaces servers one at a time under load. They share one Redis, with `limits.drain` at 2 s. A round-robin balancer
 * checks their health every 100 ms, drops a server after three failures, and never retries. The first response to each
 * mutation is thrown away, so the generated client retries it. Each visitor also reads a session, and presses a button
 * on a new page and on a page from before the deployment.
 *
 * The scenario fails if a request fails, a mutation runs twice, a retry gets another outcome, or a session is stale.
 * It also fails if a subscriber misses an event, gets one twice, or sees another order than the others.
 */
export async function deploy(site, isShort) {
  const balancer = await startBalancer()
  try {
    return await deployBehind(balancer, site, isShort)
  } finally {
    balancer.close()
  }
}

async function deployBehind(balancer, site, isShort) {
  const [servers, visitors, subscribers, roundsInStage] = isShort ? [1, 3, 2, 6] : [3, 25, 10, 500]
  // The full form also rolls back, so that new pages and new keys outlive the version that made them.
  const versions = isShort ? ['shop-next'] : ['shop-next', 'shop']
  const redis = await site.createRedis({ isDurable: false })
  await redis.start()
  writeFileSync(site.path('payments'), '')

  async function start(version) {
    const server = await site.start({ entry: `${version}.ts`, env: { REDIS_URL: redis.url, DRAIN: '2000' } })
    await balancer.add(server, version)
    return server
  }

  const running = []
  while (running.length < servers) running.push(await start('shop'))
  const createClient = await importClient(running[0])
  const streams = await together(subscribers, () => watchPayments(createClient, balancer))
  const load = { isOn: true, lastAmount: 0, paid: [], retriesAcrossVersions: 0 }

  async function waitForRounds() {
    const goal = load.paid.length + roundsInStage
    await eventually('more calls', () => !load.isOn || load.paid.length >= goal)
  }

  async function replaceServers(version) {
    for (let count = 0; count < servers && load.isOn; count++) {
      const crossed = load.retriesAcrossVersions
      running.push(await start(version))
      await waitForRounds()
      await eventually('a retry to reach the other version', () => !load.isOn || load.retriesAcrossVersions > crossed)
      assert.equal(await within('a server to exit', running.shift().stop('SIGTERM')), 0)
    }
    await waitForRounds()

    // Only the next version has a second parameter, which shows that the versions do differ.
    const { status } = await post(balancer, '/api/pay', [0, 'rent'])
    assert.equal(status === 200, version === 'shop-next', `With a memo, ${version} answered ${status}.`)
    if (status === 200) load.paid.push(0)
  }

  async function roll() {
    await waitForRounds()
    for (const version of versions) await replaceServers(version)
  }

  // Whichever task ends first stops the others, and none outlives the scenario.
  const failures = []
  const run = (task) =>
    task
      .catch((error) => failures.push(error))
      .finally(() => {
        load.isOn = false
      })
  await Promise.all([
    run(roll()),
    together(visitors, (index) => run(visit(`user${index}`, balancer, createClient, load))),
  ])
  if (failures.length > 0) throw failures[0]

  const sort = (amounts) => amounts.toSorted((a, b) => a - b)
  assert.deepEqual(
    sort(listPayments(site)),
    sort(load.paid),
    'The mutations that ran are not those that were answered.',
  )

  const received = await Promise.all(streams.map((stream) => stream.finish(load.paid.length)))
  assert.deepEqual(sort(received[0]), sort(load.paid), 'A subscriber missed an event, or got one twice.')
  for (const amounts of received) assert.deepEqual(amounts, received[0], 'Two subscribers saw different events.')
  assert.equal(balancer.figures.failed, 0, 'The balancer could not reach a server.')

  return {
    replaced: servers * versions.length,
    ...balancer.figures,
    mutations: load.paid.length,
    retriesAcrossVersions: load.retriesAcrossVersions,
    resumed: streams.reduce((sum, stream) => sum + stream.countConnections() - 1, 0),
  }
}

/** One signed-in visitor, who keeps a session and a first page from before the deployment. */
async function visit(name, balancer, createClient, load) {
  const options = { headers: await signIn(balancer, name), agent: new Agent({ keepAlive: true }) }
  const firstPage = await openPage(balancer, options)
  const url = `http://127.0.0.1:${balancer.port}`
  let lost

  /** Loses the response to each first attempt, so that the client sends every mutation again under its key. */
  async function fetchAndLose(...request) {
    const response = await fetch(...request)
    const attempt = { text: await response.clone().text(), version: response.headers.get('x-version') }
    assert.equal(response.status, 200, attempt.text)
    if (!lost) {
      lost = attempt
      throw new Error('The response was lost on purpose.')
    }
    assert.equal(attempt.text, lost.text, 'A retry got another outcome.')
    if (attempt.version !== lost.version) load.retriesAcrossVersions++
    return response
  }
  const api = createClient({ url, headers: options.headers, retry: 1, fetch: fetchAndLose })

  while (load.isOn) {
    const amount = ++load.lastAmount
    lost = undefined
    assert.equal(await api.pay(amount), `paid ${amount}`)
    load.paid.push(amount)

    assert.deepEqual(await readAccount(balancer, options), { name, paid: amount })
    await pressButton(balancer, firstPage, options)
    await pressButton(balancer, await openPage(balancer, options), options)
  }
  options.agent.destroy()
}
