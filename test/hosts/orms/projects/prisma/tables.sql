create table "User" (
  id integer primary key autoincrement,
  email text not null unique,
  name text,
  role text not null default 'MEMBER',
  settings jsonb,
  avatar blob,
  createdAt datetime not null default current_timestamp
);

create table "Order" (
  id integer primary key autoincrement,
  total decimal not null,
  discount decimal,
  serial bigint,
  userId integer not null references "User" (id)
);
