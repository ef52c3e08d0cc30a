import { jsonRpcBatch, orpcBatch } from '../protocols.js'
import { compareServers } from '../runner/throughput.js'
import { servers } from '../servers.js'
import { echo } from '../workloads.js'

const single = servers['Kingpost, JSON-RPC']
const contenders = {
  Kingpost: { ...single, protocol: jsonRpcBatch(20) },
  'Kingpost, single calls': single,
  oRPC: { ...servers.oRPC, protocol: orpcBatch(20), env: { BATCHES: 'on' } },
}

export async function* run(options) {
  yield {
    ...(await compareServers('Batches of 20', contenders, echo, options)),
    ratios: [
      { of: 'Kingpost', to: 'Kingpost, single calls' },
      { of: 'Kingpost', to: 'oRPC' },
    ],
  }
}
