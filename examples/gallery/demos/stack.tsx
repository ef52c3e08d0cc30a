import { Stack } from 'kingpost/ui'

const box = 'rounded-md bg-accent px-4 py-3 text-center text-sm'

export function StackDemo() {
  return (
    <Stack gap={3}>
      <div class={box}>A column</div>
      <Stack direction="row" gap={3} justify="between">
        <div class={box}>A row</div>
        <div class={box}>with space</div>
        <div class={box}>between</div>
      </Stack>
    </Stack>
  )
}
