import { Container } from 'kingpost/ui'

export function ContainerDemo() {
  return (
    <Container
      size="sm"
      class="rounded-lg border border-dashed py-4"
    >
      <p class="rounded-md bg-accent p-6 text-center text-sm">
        Centred, and clear of the edges
      </p>
    </Container>
  )
}
