import { Avatar, Stack } from 'kingpost/ui'

export function AvatarDemo() {
  return (
    <Stack direction="row" gap={3}>
      <Avatar name="Operations" size="sm" />
      <Avatar name="Design Team" />
      <Avatar name="Field Office" size="lg" src={picture} />
    </Stack>
  )
}

const picture = `data:image/svg+xml,${encodeURIComponent(`
  <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">
    <path d="M0 0h8v8H0z" fill="lightblue"/>
    <path d="M0 8V6l3-3 2 2 1-1 2 2v2z" fill="teal"/>
  </svg>`)}`
