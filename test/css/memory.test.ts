import { expect, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

test('extra classes take no more memory however many are new', async () => {
  const project = createProject({
    'flood.mjs': `
      import { createStyles } from ${JSON.stringify(`${root}dist/web/css/styles.js`)}
      const styles = await createStyles({ folder: '.' }, [])
      const used = () => (gc(), process.memoryUsage().heapUsed)
      const before = used()
      let most = 0

      for (let page = 0; page < 200; page++) {
        const body = ('w-[' + page + '.123456px] ').padEnd(500_000, '.')
        const rows = Array.from({ length: 200 }, (_, row) => 'data-[n=' + page + '-' + row + ']:w-[' + row + 'px]')
        await styles.findExtraClasses([body.slice(0, 30), ...rows])
        if (page % 10 === 9) most = Math.max(most, used() - before)
      }
      console.log(most / 2 ** 20)
      await styles.getSheet([])`,
  })
  const { stdout, stderr } = await launch(process.execPath, ['--expose-gc', 'flood.mjs'], { cwd: project.folder })
    .finished

  expect(Number.parseFloat(stdout), stderr).toBeLessThan(25)
})
