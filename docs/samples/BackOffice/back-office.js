// A back office to try a station with: node back-office.js [port]
// It checks each message against the OCPP 2.1 schemas, and prints it, customers' tokens included. It listens on loopback only.
// Type "swap TOKEN" to start a swap, or an action and its JSON to send any other request.
const readline = require('node:readline');
const { RPCServer, createRPCError, createValidator } = require('ocpp-rpc');

// ocpp-rpc 2.2.1 looks its 2.1 schemas up by other names than they have.
const schemas = require('ocpp-rpc/lib/schemas/ocpp2_1.json')
  .map(schema => ({ ...schema, $id: schema.$id.replace(/Request$/, '.req').replace(/Response$/, '.conf') }));

const now = () => new Date().toISOString();
const print = (what, json) => console.log(what, JSON.stringify(json));
const answers = {
  BootNotification: () => ({ status: 'Accepted', interval: 60, currentTime: now() }),
  Heartbeat: () => ({ currentTime: now() }),
  Authorize: ({ idToken }) => ({ idTokenInfo: { status: idToken.idToken.startsWith('BLOCKED') ? 'Blocked' : 'Accepted' } }),
  StatusNotification: () => ({}),
  TransactionEvent: () => ({}),
  BatterySwap: () => ({}),
  NotifyEvent: () => ({}),
  NotifyReport: () => ({}),
};

let station;
let requestId = Math.floor(Date.now() / 1000) % 1e9;

const server = new RPCServer({ protocols: ['ocpp2.1'], strictMode: true, strictModeValidators: [createValidator('ocpp2.1', schemas)] });
server.on('client', client => {
  station = client;
  print('Connected', { identity: client.identity });
  client.on('strictValidationFailure', ({ method, error }) => print('Invalid', { method, error: error.message }));
  client.on('badMessage', ({ error }) => print('Invalid', { error: error.message }));
  client.handle(({ method, params }) => {
    print(method, params);
    if (!Object.hasOwn(answers, method)) throw createRPCError('NotImplemented');
    return answers[method](params);
  });
});

readline.createInterface({ input: process.stdin }).on('line', async line => {
  const [, word, rest] = line.trim().match(/^(\S*)\s*(.*)$/);
  try {
    if (!station) throw new Error('No station has connected yet.');
    print('Answer', await (word === 'swap'
      ? station.call('RequestBatterySwap', { requestId: ++requestId, idToken: { idToken: rest, type: 'Central' } })
      : station.call(word, JSON.parse(rest || '{}'))));
  } catch (error) {
    print('Answer', { error: error.rpcErrorCode ?? error.message });
  }
});

server.listen(Number(process.argv[2] ?? 9000), '127.0.0.1').then(http => print('Listening', { port: http.address().port }));
