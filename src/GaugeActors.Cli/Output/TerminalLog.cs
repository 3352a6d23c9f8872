using System.Text.RegularExpressions;
using GaugeActors.Web.Monitoring;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Cli;

/// <summary>Passes the runtime's warnings and errors on as one line each, with no stack trace.</summary>
internal sealed partial class TerminalLog(Action<string> write) : ILoggerProvider, ILogger
{
    // The host logs a failure to start and then throws it, which would say it twice. So would the station's log: the actors warn of their own faults.
    public ILogger CreateLogger(string categoryName) => categoryName.StartsWith("Microsoft.Extensions.Hosting", StringComparison.Ordinal) || categoryName == StationLog.Category
        ? Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance
        : this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;

        var message = AkkaTrimmings().Replace(formatter(state, exception), "");
        write($"{message} {exception?.GetBaseException().Message}".ReplaceLineEndings(" ").TrimEnd());
    }

    public void Dispose()
    {
    }

    // Akka puts the level, time, thread and actor before a message, and the exception's trace after it.
    [GeneratedRegex(@"^\[[A-Z]+\]\[.*?\] |\nCause: .*", RegexOptions.Singleline)]
    private static partial Regex AkkaTrimmings();
}
