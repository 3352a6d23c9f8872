using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text;

namespace GaugeActors.Simulation;

/// <summary>A Linux pseudo-terminal whose far end is played by a function, on a thread of its own.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoControlCloseOnExec = 0x2 | 0x100 | 0x80000;
    private const int PollMs = 20;

    // A host waits at least this long for an echo before it moves on.
    private const int HostPatienceMs = 500;
    private const nuint EndExclusiveUse = 0x540D;

    private readonly Func<byte[], int, byte[]> _answer;
    private readonly int _master, _slave;
    private readonly Thread _thread;
    private volatile bool _stopping;

    /// <param name="answer">Given what the host has just sent and its baud rate, returns what the host then hears.</param>
    public PseudoTerminal(Func<byte[], int, byte[]> answer)
    {
        var name = new byte[128];
        _master = Checked(posix_openpt(ReadWriteNoControlCloseOnExec));
        Checked(unlockpt(_master));
        Checked(-ptsname_r(_master, name, (nuint)name.Length));
        Path = Encoding.ASCII.GetString(name).TrimEnd('\0');

        // Held open, so that the terminal outlives each host that uses it.
        _slave = Checked(open(name, ReadWriteNoControlCloseOnExec));
        (_answer, _thread) = (answer, new Thread(Serve) { IsBackground = true });
        _thread.Start();
    }

    /// <summary>The port for the host to open.</summary>
    public string Path { get; }

    /// <summary>
    /// This end was held up for so long that the host may have changed its rate since it sent the characters now being
    /// answered. A pseudo-terminal keeps no rate with a character, so theirs is unknown.
    /// </summary>
    public bool IsRateInDoubt { get; private set; }

    public void Dispose()
    {
        if (_stopping)
            return;
        _stopping = true;
        _thread.Join();
        _ = close(_slave);
        _ = close(_master);
    }

    private void Serve()
    {
        var buffer = new byte[1024];
        var (previous, latest) = (Environment.TickCount64, Environment.TickCount64);
        while (!_stopping)
        {
            (previous, latest) = (latest, Environment.TickCount64);

            // A host that was killed leaves the port locked against the next one.
            _ = ioctl(_slave, EndExclusiveUse, 0);
            if (poll([_master, 1], 1, PollMs) <= 0)
                continue;

            var (count, baud) = ((int)read(_master, buffer, buffer.Length), Baud());
            IsRateInDoubt = Environment.TickCount64 - previous >= HostPatienceMs;
            var heard = count > 0 ? _answer(buffer[..count], baud) : [];
            _ = write(_master, heard, heard.Length);
        }
    }

    // The host waits for an echo before it changes the rate, so this is the rate that the characters were sent at.
    private int Baud()
    {
        var termios = new int[32];
        _ = tcgetattr(_slave, termios);
        return (termios[2] & 0x100F) switch { 0xD => 9600, 0xF => 38_400, 0x1001 => 57_600, 0x1002 => 115_200, _ => 0 };
    }

    private static int Checked(int result) => result >= 0 ? result : throw new Win32Exception(Marshal.GetLastPInvokeError());

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int file);

    [DllImport("libc", SetLastError = true)]
    private static extern int ptsname_r(int file, [Out] byte[] name, nuint length);

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int close(int file);

    [DllImport("libc")]
    private static extern int ioctl(int file, nuint request, nint argument);

    [DllImport("libc")]
    private static extern int poll([In, Out] int[] fileAndEvents, nuint count, int milliseconds);

    [DllImport("libc")]
    private static extern nint read(int file, [Out] byte[] buffer, nint length);

    [DllImport("libc")]
    private static extern nint write(int file, byte[] buffer, nint length);

    [DllImport("libc")]
    private static extern int tcgetattr(int file, [Out] int[] termios);
}
