import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { API, flattenDiagnosticMessage } from 'typescript/sync'
import { atEnd, createProject, root } from './project.ts'

export const read = (file) => readFileSync(join(root, file), 'utf8')

/** Lists the files in a folder of the repository and below it, by their paths from the root. */
export function listFiles(folder, pattern) {
  return readdirSync(join(root, folder), { recursive: true })
    .map((name) => `${folder}/${name.replaceAll(sep, '/')}`)
    .filter((file) => pattern.test(file))
    .sort()
}

export function listReadmes(folder) {
  return readdirSync(join(root, folder))
    .map((name) => `${folder}/${name}/README.md`)
    .filter((file) => existsSync(join(root, file)))
}

export const writtenPages = listFiles('docs', /^docs\/[^/]+\.md$/)

/** Returns the `ts` and `tsx` blocks of some Markdown as files. A block whose first line names a file is that file. */
export function extractExamples(markdown) {
  return [...markdown.matchAll(/^```(tsx?)\n([\s\S]*?)^```/gm)].map(([, kind, code], index) => [
    /^\/\/ ([\w./-]+\.tsx?)\b/.exec(code)?.[1] ?? `block-${index}.${kind}`,
    code,
  ])
}

let packages: ReturnType<typeof createProject> | undefined

/** Creates a project that can import this repository's packages, and the libraries that the docs show. */
export function createExampleProject(files) {
  packages ??= createProject({}, { tools: ['jobs', 'servers'] })
  const project = createProject(files, { packages: false })
  symlinkSync(packages.path('node_modules'), project.path('node_modules'), 'junction')
  return project
}

let compiler: API | undefined

/**
 * Type-checks files of a project, and returns the errors. All checks share one compiler process, which parses the
 * declarations of Node, the DOM and Kingpost only once.
 */
export function findTypeErrors(project, files) {
  if (!compiler) {
    compiler = new API({ cwd: root })
    atEnd(() => compiler.close())
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'preserve',
    target: 'es2023',
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
    moduleDetection: 'force',
    jsx: 'react-jsx',
    jsxImportSource: 'kingpost',
    paths: { kingpost: [join(root, 'dist/index.d.ts')], 'kingpost/*': [join(root, 'dist/*.d.ts')] },
  }
  const config = compiler.parseJsonConfigFileContent({ files, compilerOptions }, { configDirectory: project.folder })
  const program = compiler.createProgram(config.fileNames, config.options)
  const own = program.getSourceFileNames().filter((name) => !relative(project.folder, name).startsWith('..'))
  if (own.length < new Set(files).size) throw new Error(`The compiler did not find all of ${files.join(', ')}.`)

  return [...program.getSyntacticDiagnostics(own), ...program.getSemanticDiagnostics(own)].map((error) => {
    const name = relative(project.folder, error.fileName)
    const line = project.read(name).slice(0, error.pos).split('\n').length
    return `${name}:${line}: ${flattenDiagnosticMessage(error, '\n')}`
  })
}
