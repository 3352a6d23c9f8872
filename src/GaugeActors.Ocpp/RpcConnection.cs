using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace GaugeActors.Ocpp;

/// <summary>OCPP-J on one open WebSocket: the frames, and one request at a time in each direction.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Its semaphores make no wait handle, and a late caller may still hold one.")]
internal sealed class RpcConnection(WebSocket socket, TimeSpan timeout, CancellationToken closed)
{
    public const int LongestMessage = 256 * 1024;

    private const int CallType = 2, ResultType = 3, ErrorType = 4, ResultErrorType = 5, SendType = 6, LongestId = 36;

    // What an error carries in place of an id that can't be read.
    private const string NoId = "-1";

    private readonly SemaphoreSlim _calling = new(1), _writing = new(1);
    private volatile OpenCall? _open;
    private Task _waiting = Task.CompletedTask;

    /// <summary>Throws <see cref="RpcException"/> for an error in answer. With no answer in time, the connection is ended.</summary>
    public async Task<Fields> CallAsync(string id, string action, string payload, CancellationToken giveUp = default)
    {
        await _calling.WaitAsync(giveUp).ConfigureAwait(false);
        try
        {
            var call = _open = new OpenCall(id, new(TaskCreationOptions.RunContinuationsAsynchronously));
            await WriteAsync(() => Task.FromResult($"[{CallType},\"{id}\",\"{action}\",{payload}]")).WaitAsync(timeout, closed).ConfigureAwait(false);
            var answer = await call.Answer.Task.WaitAsync(timeout, closed).ConfigureAwait(false);
            return answer[0].GetInt32() == ResultType ? new Fields(answer[2]) : throw RpcException.Received(Fields.TextOf(answer[2]));
        }
        catch (TimeoutException)
        {
            socket.Abort();
            throw new IOException($"It did not answer {action} in time.");
        }
        finally
        {
            _open = null;
            _calling.Release();
        }
    }

    public Task<Fields> CallAsync(Call call, CancellationToken giveUp = default) => CallAsync(Guid.NewGuid().ToString(), call.Action, Fields.Write(call.Payload), giveUp);

    /// <summary>Reads until the connection ends, and then throws.</summary>
    /// <param name="answer">Answers a request.</param>
    /// <param name="ready">Ends when requests can be answered. One request can wait for it while frames are still read.</param>
    public async Task ReceiveAsync(Func<Incoming, Task<object>> answer, Func<Task> ready)
    {
        var (message, chunk) = (new ArrayBufferWriter<byte>(), new byte[4096]);
        for (long length = 0; ;)
        {
            var part = await socket.ReceiveAsync(chunk.AsMemory(), closed).ConfigureAwait(false);
            if (part.MessageType == WebSocketMessageType.Close)
                throw new IOException("It closed the connection.");
            if ((length += part.Count) <= LongestMessage)
                message.Write(chunk.AsSpan(0, part.Count));
            if (!part.EndOfMessage)
                continue;

            await (length > LongestMessage ? RefuseAsync(NoId, $"A message may have {LongestMessage} bytes.") : TakeAsync(Parse(message.WrittenSpan), answer, ready)).ConfigureAwait(false);
            message.ResetWrittenCount();
            length = 0;
        }
    }

    private static JsonElement[] Parse(ReadOnlySpan<byte> message)
    {
        try
        {
            return JsonSerializer.Deserialize<JsonElement[]>(message) ?? [];
        }
        catch (JsonException)
        {
            return [];
        }
    }

    private static string Error(string id, string code, string description) => Fields.Write(new object[] { ErrorType, id, code, description, new { } });

    private static async Task<string> AnswerAsync(string id, string action, JsonElement payload, Func<Incoming, Task<object>> answer)
    {
        try
        {
            return Fields.Write(new[] { ResultType, id, await answer(new Incoming(action, new Fields(payload))).ConfigureAwait(false) });
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return error is RpcException refusal ? Error(id, refusal.Code, refusal.Message) : Error(id, "InternalError", "The station could not carry out the request.");
        }
    }

    private Task TakeAsync(JsonElement[] frame, Func<Incoming, Task<object>> answer, Func<Task> ready)
    {
        if (frame is not [{ ValueKind: JsonValueKind.Number } first, var second, ..] || !first.TryGetInt32(out var type) || Fields.TextOf(second) is not { Length: <= LongestId } id)
            return RefuseAsync(NoId, "Expected a JSON array that begins with a message type and an id.");

        // An answer is never answered, or two faulty ends could keep each other busy.
        if (type is ResultType or ErrorType && frame.Length > 2 && _open is { } open && open.Id == id)
            open.Answer.TrySetResult(frame);
        return type switch
        {
            ResultType or ErrorType or ResultErrorType or SendType => Task.CompletedTask,
            CallType when frame.Length == 4 && Fields.TextOf(frame[2]) is { } action => WhenReadyAsync(ready(), () => AnswerAsync(id, action, frame[3], answer)),
            CallType => RefuseAsync(id, "Expected an action and a payload."),
            _ => RefuseAsync(id, "Expected a message type of 2 to 6.", "MessageTypeNotSupported"),
        };
    }

    private async Task WhenReadyAsync(Task ready, Func<Task<string>> frame)
    {
        await _waiting.ConfigureAwait(false);
        if (ready.IsCompleted)
            await WriteAsync(frame).ConfigureAwait(false);
        else
            _waiting = ready.ContinueWith(_ => WriteAsync(frame), TaskScheduler.Default).Unwrap();
    }

    private Task RefuseAsync(string id, string why, string code = "RpcFrameworkError") => WriteAsync(() => Task.FromResult(Error(id, code, why)));

    // An answer is worked out while it holds the turn to write, so that no message which it causes can overtake it.
    private async Task WriteAsync(Func<Task<string>> frame)
    {
        await _writing.WaitAsync(closed).ConfigureAwait(false);
        try
        {
            await socket.SendAsync(Encoding.UTF8.GetBytes(await frame().ConfigureAwait(false)), WebSocketMessageType.Text, endOfMessage: true, closed).ConfigureAwait(false);
        }
        finally
        {
            _writing.Release();
        }
    }

    private sealed record OpenCall(string Id, TaskCompletionSource<JsonElement[]> Answer);
}
