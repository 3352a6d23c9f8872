"""Serves registers from pymodbus, for the tests. Arguments: "rtu" or a TCP port (0 for any), then JSON of {unit: {register: value}}.
It prints where it listens, and then each write."""
import asyncio, json, logging, os, select, sys, threading, tty
from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer


class Device(ModbusSlaveContext):
    def setValues(self, function, address, values):
        super().setValues(function, address, values)
        print(function, address, *map(int, values), flush=True)


def join(one, other):
    while True:
        for ready in select.select([one, other], [], [])[0]:
            os.write(other if ready == one else one, os.read(ready, 4096))


async def main(where, units):
    def device(registers):
        words = {int(register): value for register, value in registers.items()}
        return Device(hr=ModbusSparseDataBlock(words), ir=ModbusSparseDataBlock(words), co=ModbusSparseDataBlock({0: False}), zero_mode=True)

    context = ModbusServerContext({int(unit): device(registers) for unit, registers in units.items()}, single=False)
    if where == "rtu":
        (ours, our_port), (theirs, their_port) = os.openpty(), os.openpty()
        tty.setraw(their_port)
        threading.Thread(target=join, args=(ours, theirs), daemon=True).start()
        await ModbusSerialServer(context, ModbusRtuFramer, port=os.ttyname(our_port), baudrate=9600).start()
        print(os.ttyname(their_port), flush=True)
    else:
        server = ModbusTcpServer(context, address=("127.0.0.1", int(where)), allow_reuse_address=True)
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([server.serving, serving], return_when=asyncio.FIRST_COMPLETED)
        print(server.server.sockets[0].getsockname()[1], flush=True)

    # It ends with the test, which holds the other end of its input.
    await asyncio.to_thread(sys.stdin.read)
    os._exit(0)


# It logs each exception answer, which the tests ask for on purpose.
logging.disable()
asyncio.run(main(sys.argv[1], json.loads(sys.argv[2])))
