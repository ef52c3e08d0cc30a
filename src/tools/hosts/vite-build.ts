import { existsSync } from 'node:fs'
import type { ResolvedConfig, Rollup } from 'vite'
import { StartError } from '../../contract/start-error.ts'
import { describeError } from '../cli/exit.ts'
import { generateOutputs } from '../cli/generate-outputs.ts'
import { listOwnFiles } from './generator.ts'
import type { HostOptions } from './options.ts'
import { resolveProject } from './project.ts'
import { readViteConfig } from './vite-config.ts'

/** Writes the outputs before a build reads them, or fails the build. */
export async function generateForBuild(
  context: Rollup.PluginContext,
  config: ResolvedConfig,
  options: HostOptions,
): Promise<void> {
  function watchFiles(files: string[]): void {
    if (config.build.watch) for (const file of listOwnFiles(files).filter(existsSync)) context.addWatchFile(file)
  }

  try {
    const { entry, outputs } = resolveProject(options, config.root)
    const { files, warnings, hostMounts } = await generateOutputs(
      entry,
      outputs,
      await readViteConfig(config, config.build.outDir),
    )
    watchFiles(files)

    for (const warning of warnings) context.warn(warning)
    for (const mount of options.server ? hostMounts : [])
      context.warn(
        `static['${mount}'] is the folder that this build writes, so ${options.server} does not serve it. To include the folder, generate again after the build, as \`vite build --ssr\` does with another outDir.`,
      )
  } catch (error) {
    if (error instanceof StartError) watchFiles(error.files)
    context.error({ message: describeError(error), stack: '' })
  }
}
