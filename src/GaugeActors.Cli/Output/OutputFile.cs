using System.Runtime.InteropServices;

namespace GaugeActors.Cli;

/// <summary>A result file. It is written beside its place and moved there when whole, so a failure spoils nothing.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path, _draft;
    private readonly PosixSignalRegistration[] _interruptions;

    /// <param name="path">Where it goes.</param>
    /// <param name="inputs">Files that it must not replace.</param>
    public OutputFile(string path, params IEnumerable<string> inputs)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new BadInputException($"\"{path}\": expected the name of a file to write.");
        if (inputs.Any(input => Path.GetFullPath(input) == Path.GetFullPath(path)))
            throw new BadInputException($"{path} is an input too; choose another name for the result.");

        // A device, such as /dev/stdout, is written in place: a move would replace it.
        _path = path;
        _draft = Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal) ? path : $"{path}.{Environment.ProcessId}.part";
        try
        {
            Writer = new StreamWriter(_draft) { NewLine = "\n" };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} can't be written: {(error is DirectoryNotFoundException ? "its folder does not exist." : error.Message)}");
        }

        // A signal ends the process without disposing anything.
        _interruptions = [.. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM]).Select(signal => PosixSignalRegistration.Create(signal, _ => DeleteDraft()))];
    }

    public TextWriter Writer { get; }

    public void Complete()
    {
        Writer.Dispose();
        if (_draft != _path)
            File.Move(_draft, _path, overwrite: true);
    }

    public void Dispose()
    {
        Array.ForEach(_interruptions, signal => signal.Dispose());
        Writer.Dispose();
        DeleteDraft();
    }

    private void DeleteDraft()
    {
        if (_draft != _path)
            File.Delete(_draft);
    }
}
