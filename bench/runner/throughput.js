import { checkRefusal, checkResult } from './check.js'
import { mapValues, runRounds } from './rounds.js'
import { withServer } from './server.js'
import { runWrk } from './wrk.js'

/** A table of calls a second. A contender may have a workload of its own. */
export async function compareServers(title, contenders, workload, options) {
  const measures = mapValues(
    contenders,
    (contender, name) => () =>
      // Each measurement has a fresh process, so one lucky JIT outcome cannot decide every round.
      // It is never left idle between turns: a virtual machine may take back its memory, which hurts the large heaps most.
      withServer({ name, ...contender }, options.cores.server, (origin) =>
        loadServer(origin, contender, contender.workload ?? workload, options),
      ),
  )
  return { title, unit: 'Calls a second', rounds: await runRounds(title, measures, options) }
}

/** Checks a running server, and gives its calls a second. */
export async function loadServer(origin, { protocol: plain, validates = true, signIn }, workload, options) {
  const protocol = signIn ? await signIn(origin, plain) : plain
  const expected = await checkResult(origin, protocol, workload)
  if (validates) await checkRefusal(origin, protocol, workload)

  const { path, body, headers } = protocol.request(workload.name, workload.input)
  const { cores, connections, seconds, warmUpSeconds } = options
  const load = { url: origin + path, body: JSON.stringify(body), headers, core: cores.load, connections }

  // A JSON-RPC failure has status 200, so only its body gives it away. Reading bodies slows wrk: the warm-up does it.
  await runWrk({ ...load, seconds: warmUpSeconds, expected })
  return (await runWrk({ ...load, seconds })) * (protocol.calls ?? 1)
}
