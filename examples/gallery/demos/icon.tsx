import { Icon, type IconName, Stack } from 'kingpost/ui'

const names: IconName[] = [
  'house',
  'search',
  'bell',
  'calendar',
  'mail',
  'folder',
  'rocket',
]

export function IconDemo() {
  return (
    <Stack direction="row" gap={6}>
      {names.map((name) => (
        <Icon name={name} class="size-6" />
      ))}
      <Icon
        name="heart"
        label="Favourite"
        class="size-6 text-destructive"
      />
    </Stack>
  )
}
