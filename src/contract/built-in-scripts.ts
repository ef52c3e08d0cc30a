import { type OwnFiles, readBridgeScripts, readPageScripts } from './own-files.ts'

/** The scripts that are built from src/web/browser/entries, by name. A file's name has a hash of its content. */
type BuiltInScripts = Map<string, { file: string; text: string }>

let bridgeScripts: BuiltInScripts | undefined
let allScripts: BuiltInScripts | undefined

/** Maps the name of each script to its file name. */
export function listBuiltInScripts(): Map<string, string> {
  return new Map([...getAllScripts()].map(([name, { file }]) => [name, file]))
}

export function readBuiltInScript(name: string): string {
  return getAllScripts().get(name)?.text as string
}

/** Reads a script without naming those of pages, so that the bundle of an app with no pages leaves them out. */
export function readBridgeScript(name: 'bridge' | 'alpine' | 'alpine-csp'): string {
  return getBridgeScripts().get(name)?.text as string
}

function getBridgeScripts(): BuiltInScripts {
  bridgeScripts ??= indexScripts(readBridgeScripts())
  return bridgeScripts
}

function getAllScripts(): BuiltInScripts {
  allScripts ??= new Map([...getBridgeScripts(), ...indexScripts(readPageScripts())])
  return allScripts
}

function indexScripts(files: OwnFiles): BuiltInScripts {
  return new Map(Object.entries(files).map(([file, text]) => [file.slice(0, file.lastIndexOf('-')), { file, text }]))
}
