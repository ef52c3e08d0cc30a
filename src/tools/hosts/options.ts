import { StartError } from '../../contract/start-error.ts'

/** The app to load, and the files to generate from it. */
export interface HostOptions {
  /** The file with your functions, or with `export default createApp(...)`. */
  entry: string
  /** The module to write for your framework's routes and your tests. It exports `app`. Default: none. */
  server?: string | undefined
  /** The client to write: TypeScript for a `.ts` file, JavaScript for a `.js` file. Default: none. */
  client?: string | undefined
  /** The file to write with keys and options for TanStack Query. It needs `client`. Default: none. */
  tanstack?: string | undefined
  /** Whether to write the two files for go to definition beside a TypeScript client. Default: true. */
  clientMap?: boolean | undefined
}

const examples = {
  entry: "'server/app.ts'",
  server: "'server/app.gen.ts'",
  client: "'src/client.ts'",
  tanstack: "'src/queries.ts'",
  clientMap: 'false',
}

/** Checks the options as they are written. It reads no file, because a deployed project may have no source. */
export function checkHostOptions(options: HostOptions, subject: string, required: (keyof HostOptions)[]): void {
  const given: Record<string, unknown> = typeof options === 'object' ? { ...options } : {}
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(examples, name))
  if (unknown)
    throw new StartError(`${subject} has no option ${unknown}. Its options are ${Object.keys(examples).join(', ')}.`)

  for (const [name, example] of Object.entries(examples)) {
    const value = given[name]
    if (value === undefined && !required.includes(name as keyof HostOptions)) continue
    if (name === 'clientMap' ? typeof value === 'boolean' : typeof value === 'string' && value !== '') continue

    const wanted = name === 'clientMap' ? 'true or false' : 'the path of a file'
    throw new StartError(`${subject} needs ${wanted} in the option ${name}, as in ${name}: ${example}.`)
  }

  const { server, client, tanstack } = options
  const wrong = Object.entries({ server, client, tanstack }).find(
    ([, file]) => file && !/(?<!\.d)\.m?[jt]s$/.test(file),
  )
  if (wrong) throw new StartError(`The option ${wrong[0]} of ${subject} takes a .ts or .js file, not ${wrong[1]}.`)
  if (tanstack && (!client || (tanstack.endsWith('ts') && !client.endsWith('ts'))))
    throw new StartError(`The option tanstack of ${subject} needs the option client, with a file in the same language.`)
}
