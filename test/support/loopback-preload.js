// Loaded into child processes through NODE_OPTIONS, where nock cannot reach: it refuses every host but loopback.
import { Socket } from 'node:net';

const connect = Socket.prototype.connect;
Socket.prototype.connect = function (...args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const host = (typeof first === 'object' ? first.host : typeof second === 'string' && second) || 'localhost';
  if (!['127.0.0.1', 'localhost', '::1'].includes(host)) throw new Error(`Refused to connect to ${host}`);
  return connect.apply(this, args);
};
