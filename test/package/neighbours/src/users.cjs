// A Mongoose model. Its documents need no database until they are saved.
const { model, Schema } = require("mongoose");

const User = model(
  "User",
  new Schema({
    name: String,
    password: String,
    balance: Schema.Types.Decimal128,
    joined: Date,
    addresses: [new Schema({ city: String, doorCode: String })],
  }),
);

exports.findUser = (name) =>
  new User({
    _id: "65a000000000000000000001",
    name,
    password: "secret",
    balance: "10.50",
    joined: "2030-01-31T12:00:00Z",
    addresses: [{ _id: "65a000000000000000000002", city: "Oslo", doorCode: "1234" }],
  });
