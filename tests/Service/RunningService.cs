using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

/// <summary>samples/Service in a process of its own, on a free port of the loopback interface.</summary>
internal sealed class RunningService : IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(2);
    private readonly ConcurrentQueue<string> _log = new();
    private readonly Process _process;
    private readonly HttpClient _client;

    public RunningService(params string[] settings)
    {
        var address = new TaskCompletionSource<Uri>();
        _process = Process.Start(new ProcessStartInfo(Samples.Program("Service"),
            ["--urls", "http://127.0.0.1:0", "--deadline", "600", .. settings])
        { RedirectStandardOutput = true })!;
        _process.OutputDataReceived += (_, line) =>
        {
            _log.Enqueue(line.Data ?? "");
            if (line.Data is null)
            {
                address.TrySetException(new InvalidOperationException($"The service ended:\n{Log}"));
            }
            else if (Regex.Match(line.Data, @"listening on: (\S+)") is { Success: true } match)
            {
                address.SetResult(new(match.Groups[1].Value));
            }
        };
        _process.BeginOutputReadLine();
        _client = new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = s_patience })
        {
            BaseAddress = address.Task.Result,
            Timeout = s_patience,
        };
    }

    public string Log => string.Join('\n', _log);

    /// <summary>The resident memory, managed and native.</summary>
    public long Megabytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64 >> 20;
        }
    }

    public static string Body(double[,] matrix) =>
        JsonSerializer.Serialize(new { matrix = matrix.Flat().Chunk(matrix.GetLength(0)) });

    public async Task<Reply> PostAsync(string body, string query = "", CancellationToken cancellation = default)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"/nearest{query}");
        request.Content = new StringContent(body);

        // As curl does, so that a large body which is refused unread does not end in a broken pipe.
        request.Headers.ExpectContinue = body.Length > 100_000;
        using HttpResponseMessage response = await _client.SendAsync(request, cancellation);
        return new(response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync(cancellation))!,
            response.Headers.RetryAfter?.Delta);
    }

    /// <summary>A request whose body never comes, which keeps its place until it is disposed.</summary>
    public async Task<TcpClient> StallAsync(string query = "")
    {
        var connection = new TcpClient { ReceiveTimeout = (int)s_patience.TotalMilliseconds };
        await connection.ConnectAsync(IPAddress.Loopback, _client.BaseAddress!.Port);
        await connection.GetStream().WriteAsync(
            Encoding.ASCII.GetBytes($"POST /nearest{query} HTTP/1.1\r\nHost: test\r\nContent-Length: 99\r\n\r\n{{"));
        return connection;
    }

    public async Task<JsonNode> StatusAsync() => JsonNode.Parse(await _client.GetStringAsync("/status"))!;

    public async Task UntilAsync(Func<JsonNode, bool> holds)
    {
        using var patience = new CancellationTokenSource(s_patience);
        while (!holds(await StatusAsync()))
        {
            await Task.Delay(2, patience.Token);
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    internal sealed record Reply(HttpStatusCode Code, JsonNode Json, TimeSpan? RetryAfter);
}
