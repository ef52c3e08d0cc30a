import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm'
import { User } from './user'

@Entity()
export class Photo {
  @PrimaryGeneratedColumn()
  id: number

  @Column()
  url: string

  @Column('simple-array')
  tags: string[]

  @ManyToOne(
    () => User,
    (user) => user.photos,
  )
  user: User
}
