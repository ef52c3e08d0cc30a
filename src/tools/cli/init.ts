import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { listOnDisk } from '../../contract/embedded.ts'
import { packageRoot, readKingpostPackageJson } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { type Command, type CommandLine, formatColumns, UsageError } from './command.ts'
import { type Template, templates } from './templates.ts'

const compilerOptions = {
  strict: true,
  target: 'es2023',
  module: 'preserve',
  jsx: 'react-jsx',
  jsxImportSource: 'kingpost',
  types: ['node'],
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noEmit: true,
}

export const init: Command = {
  summary: 'Make a new project, with a test.',
  usage: '[FOLDER] [--pages] [--template NAME]',
  details: `The folder is this one unless you name another. No file is overwritten.

The project has an app, a test, a \`tsconfig.json\`, and a \`package.json\` with the scripts to run them.
If one of the template's source files exists, nothing is written. Existing settings files are kept,
so a folder that already has a \`package.json\` gets no scripts. To get them, name a new folder:
  kingpost init my-app`,
  runsNoApp: true,
  defaultEntry: '.',
  flags: {
    pages: { help: 'Make a full-stack app, and not only an API.' },
    template: { value: 'NAME', help: `One of ${Object.keys(templates).join(', ')}. Default: api.` },
  },

  async run(line) {
    const folder = line.entry
    const name = chooseTemplate(line)
    const template = templates[name] as Template
    const source = join(packageRoot, 'templates', name)
    const sources = Object.fromEntries(
      listOnDisk(source).map((file) => [file, readFileSync(join(source, file), 'utf8')]),
    )

    const manifest = createPackageJson(folder, template)
    const json = {
      'package.json': manifest,
      'tsconfig.json': { compilerOptions, exclude: ['dist', 'node_modules'] },
      ...template.createSettings?.(manifest.name),
    }
    const settings = {
      ...Object.fromEntries(Object.entries(json).map(([file, value]) => [file, formatJson(value)])),
      '.gitignore': ['node_modules/', 'dist/', '.kingpost/', '.env', ...(template.ignored ?? []), ''].join('\n'),
    }

    const kept = writeNewFiles(folder, sources, settings)
    if (kept.length > 0) console.log(`Left as they are: ${kept.join(', ')}.`)
    console.log(`\n${formatNextSteps(folder, template, kept.includes('package.json'))}`)
    return 0
  },
}

function chooseTemplate(line: CommandLine): string {
  const name = line.value('template') ?? (line.has('pages') ? 'pages' : 'api')
  if (!Object.hasOwn(templates, name))
    throw new UsageError(`There is no template ${name}. Choose one of ${Object.keys(templates).join(', ')}.`)
  if (line.has('pages') && name !== 'pages') throw new UsageError(`Give --pages or --template ${name}, but not both.`)
  return name
}

/**
 * Writes a new project, and returns the names of the settings files that already existed. Existing settings are fine,
 * but an existing source file stops the command, because half of a template would not run.
 */
function writeNewFiles(folder: string, sources: Record<string, string>, settings: Record<string, string>): string[] {
  try {
    const exists = (name: string): boolean => lstatSync(join(folder, name), { throwIfNoEntry: false }) !== undefined
    const taken = Object.keys(sources).find(exists)
    if (taken)
      throw new StartError(`${join(folder, taken)} is already there, so nothing was written. Name another folder.`)

    const existing = Object.keys(settings).filter(exists)
    const files = Object.entries({ ...sources, ...settings }).filter(([name]) => !existing.includes(name))
    for (const [name, text] of files) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), text, { flag: 'wx' })
    }

    console.log(`Wrote ${files.map(([name]) => name).join(', ')}.`)
    return existing
  } catch (error) {
    throw error instanceof StartError ? error : new StartError(`Cannot write to ${folder}: ${(error as Error).message}`)
  }
}

function createPackageJson(folder: string, template: Template): { name: string } & Record<string, unknown> {
  const { dependencies } = readKingpostPackageJson()
  const words = basename(resolve(folder))
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g)

  return {
    name: words?.join('-') ?? 'app',
    version: '0.1.0',
    private: true,
    type: 'module',
    scripts: template.scripts,
    dependencies: { kingpost: findKingpostSpecifier(), ...template.dependencies },
    devDependencies: {
      '@types/node': dependencies['@types/node'],
      typescript: dependencies.typescript,
      ...template.devDependencies,
    },
  }
}

/** Returns the dependency specifier for the running Kingpost, which may come from a clone, a tarball, git or the registry. */
function findKingpostSpecifier(): string {
  const installFolder = /^(.*?)[\\/]node_modules[\\/]/.exec(packageRoot)?.[1]
  if (installFolder === undefined) return `file:${resolve(packageRoot)}`

  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(installFolder, 'package.json'), 'utf8'))
    const source: string = dependencies?.kingpost ?? devDependencies.kingpost
    return source.startsWith('file:') ? `file:${resolve(installFolder, source.slice(5))}` : source
  } catch {
    // Kingpost was installed globally, or as a dependency of another package. A version range would not install,
    // because Kingpost is not on npm.
    return `file:${resolve(packageRoot)}`
  }
}

function formatNextSteps(folder: string, { scripts }: Template, hasOwnManifest: boolean): string {
  const steps = hasOwnManifest
    ? [
        [`npx ${scripts.dev}`, '# serves it'],
        [scripts.test, '# tests it'],
        [`npx ${scripts.typecheck.replaceAll('&& ', '&& npx ')}`, '# checks its types'],
      ]
    : [
        ['npm install', ''],
        ['npm run dev', '# serves it'],
        ['npm test', '# tests it'],
      ]
  return `Next${resolve(folder) === process.cwd() ? '' : `, in ${folder}`}:\n${formatColumns(steps.map(([command, note]) => [`  ${command}`, note as string]))}`
}

function formatJson(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`
}
