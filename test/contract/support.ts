import { loadApp } from 'kingpost/node'
import { checkContract } from '../../src/contract/check-contract.ts'
import { createProject } from '../support/project.ts'
import { serve } from '../support/serve.ts'

/** Serves an app, with its contract and short ways to ask about it. */
export async function open(files) {
  const served = await serve(files, { dev: true })
  const contract = (await served.send('/_kingpost/contract.json')).body
  // Whatever is derived must be readable again from a file.
  checkContract(contract)
  const find = (name) => contract.functions.find((each) => each.name === name)

  return {
    ...served,
    contract,
    find,
    names: contract.functions.map(({ name }) => name).sort(),
    signature: (name) => find(name).signatures[0],
    /** The result, or else the failure's code. */
    async call(name, ...values) {
      const reply = await served.rpc(name, values)
      return reply.error ? reply.error.data.code : reply.result
    },
  }
}

/** Why an app does not start, with paths as they read from inside its folder. */
export async function refusalOf(files, options = {}) {
  const project = createProject(typeof files === 'string' ? { 'app.ts': files } : files, options)
  const error = await loadApp(project.path(options.entry ?? 'app.ts')).then(
    () => new Error('The app started.'),
    (error) => error,
  )
  if (error.name !== 'StartError') throw error
  return error.message.replace(/[^\s(]*kingpost-\w{6}\//g, '')
}
