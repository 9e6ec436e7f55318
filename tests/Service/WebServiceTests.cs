using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.Net.HttpStatusCode;

namespace NativeSdp.Tests;

/// <summary>samples/Service, as its clients see it.</summary>
public sealed class WebServiceTests
{
    private const string Small = """{"matrix": [[1, 1, 0], [1, 1, 1], [0, 1, 1]]}""";

    private static readonly (string Body, HttpStatusCode Code, string Cause)[] s_refused =
    [
        ("", BadRequest, "must be UTF-8 JSON"),
        ("null", BadRequest, "no matrix"),
        ("""{"matrix": []}""", BadRequest, "no matrix"),
        ("""{"matrix": [[1, 0], [0, 1""", BadRequest, "$.matrix[1]"),
        ("""{"matrix": [[1, "NaN"], [0, 1]]}""", BadRequest, "$.matrix[0][1]"),
        ("""{"matrix": [[1]], "weights": [2]}""", BadRequest, "$.weights"),
        ("""{"matrix": [[1]], "matrix": [[2]]}""", BadRequest, "$.matrix"),
        ("""{"matrix": [[1, 0], null]}""", BadRequest, "Row 1 has 0 numbers"),
        ("""{"matrix": [[1, 0, 0], [0, 1, 0]]}""", BadRequest, "Row 0 has 3 numbers"),
        ("""{"matrix": [[1, 0.5], [0.4, 1]]}""", BadRequest, "mirror image is 0.4"),
        ("""{"matrix": [[1, 1e300], [1e300, 1]]}""", BadRequest, "(0, 1) is 1E+300"),
        ("""{"matrix": [[1e999]]}""", BadRequest, "(0, 0) is Infinity"),
        (new('[', 5000), BadRequest, "must be UTF-8 JSON"),
        (RunningService.Body(Dense.Identity(41)), RequestEntityTooLarge, "41 rows, and the limit is 40"),
        (Small + new string(' ', 200_000), RequestEntityTooLarge, "65024 bytes"),
    ];

    [Fact]
    public async Task UnderAMixedLoadEveryAnswerIsRightAndMemoryStaysFlat()
    {
        const int Clients = 8, Turns = 100, Rounds = 6;
        using var service = new RunningService("--solvers", "2", "--queue", "4", "--maxOrder", "40");

        // More orders than a seat keeps, so that solvers are replaced all the time.
        double[][,] given = [.. Enumerable.Range(0, 12).Select(k => CorrelationTests.Invalid(new(k), 40 - (3 * k)))];
        string[] bodies = Array.ConvertAll(given, RunningService.Body), answers = new string[given.Length];
        for (int k = 0; k < given.Length; k++)
        {
            JsonNode answer = (await service.PostAsync(bodies[k])).Json;
            AssertNearest(given[k], answer);
            answers[k] = answer.ToJsonString();
        }

        int solved = given.Length;
        async Task Client(int seed)
        {
            var random = new Random(seed);
            for (int turn = 0; turn < Turns; turn++)
            {
                (bool isBad, int k) = (random.Next(4) == 0, random.Next(given.Length));
                (string body, HttpStatusCode code, string cause) = s_refused[random.Next(s_refused.Length)];
                RunningService.Reply reply;
                while ((reply = await service.PostAsync(isBad ? body : bodies[k])).Code == ServiceUnavailable)
                {
                    await Task.Delay(5);
                }

                Assert.Equal(isBad ? code : OK, reply.Code);
                Assert.Contains(
                    isBad ? cause : answers[k], isBad ? (string?)reply.Json["detail"] : reply.Json.ToJsonString());
                Interlocked.Add(ref solved, isBad ? 0 : 1);
            }
        }

        long[] megabytes = new long[Rounds];
        for (int round = 0; round < Rounds; round++)
        {
            await Task.WhenAll(Enumerable.Range(round * Clients, Clients).Select(Client));
            megabytes[round] = service.Megabytes;
        }

        // Keeping the solvers that the last three rounds replace would take about 60 MB.
        Assert.True(megabytes[^1] - megabytes[..3].Max() < 20, $"Megabytes: {string.Join(", ", megabytes)}");
        Assert.Equal($$"""{"optimal":{{solved}}}""", (await service.StatusAsync())["solves"]!.ToJsonString());
        Assert.DoesNotMatch("fail:|crit:", service.Log);
    }

    [Fact]
    public async Task AFullQueueRefusesAndPlacesComeBack()
    {
        using var service = new RunningService("--solvers", "1", "--queue", "1");
        using (TcpClient first = await service.StallAsync(), second = await service.StallAsync())
        {
            await service.UntilAsync(status => (int)status["admitted"]! == 2);
            RunningService.Reply refusal = await service.PostAsync(Small);
            Assert.Equal((ServiceUnavailable, TimeSpan.FromSeconds(1)), (refusal.Code, refusal.RetryAfter));
        }

        await service.UntilAsync(status => (int)status["admitted"]! == 0);
        Expect.Near(0.527790464, (double)(await service.PostAsync(Small)).Json["distance"]!);
        Assert.Equal(BadRequest, (await service.PostAsync(Small, "?deadline=0,5")).Code);

        using TcpClient late = await service.StallAsync("?deadline=0.05");
        using var reader = new StreamReader(late.GetStream());
        Assert.Equal("HTTP/1.1 504 Gateway Timeout", await reader.ReadLineAsync());
        Assert.DoesNotMatch("fail:|crit:", service.Log);
    }

    [Fact]
    public async Task AWaitEndsAtItsDeadlineAndASolveEndsWhenItsClientLeaves()
    {
        using var service = new RunningService("--solvers", "1", "--maxOrder", "1200");
        using var client = new CancellationTokenSource();

        // Left alone, this takes many large decompositions.
        var random = new Random(1);
        int[] entries = [.. Enumerable.Range(0, 2400).Select(_ => random.Next(-999, 1000))];
        double[,] hard = Dense.Of(1200, 1200, (i, j) => i == j ? 1 : entries[i + j]);
        Task slow = service.PostAsync(RunningService.Body(hard), cancellation: client.Token);
        await service.UntilAsync(status => (int)status["solving"]! == 1);
        Assert.Equal(GatewayTimeout, (await service.PostAsync(Small, "?deadline=0.02")).Code);

        await client.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => slow);
        Assert.Equal(OK, (await service.PostAsync(Small)).Code);
        JsonNode solves = (await service.StatusAsync())["solves"]!;
        Assert.Equal((1, 1), ((int?)solves["cancelled"], (int?)solves["optimal"]));
    }

    [Theory]
    [InlineData("--solvers 0", "--solvers must be from 1")]
    [InlineData("--deadline soon", "'Deadline'")]
    public void ABadSettingIsNamed(string settings, string cause) =>
        Command.Shell($"'{Samples.Program("Service")}' --urls http://127.0.0.1:0 {settings}").AssertRefused(cause);

    /// <summary>X is the nearest if and only if some S = X - G - Diag(y) is semidefinite with S X = 0.</summary>
    private static void AssertNearest(double[,] given, JsonNode answer)
    {
        double[][] rows = answer["matrix"].Deserialize<double[][]>()!;
        int order = given.GetLength(0);
        double[,] x = Dense.Of(order, order, (i, j) => rows[i][j]), moved = x.Plus(-1, given), product = moved.Times(x);
        double[,] slack = moved.Plus(-1, Dense.Of(order, order, (i, j) => i == j ? product[i, i] : 0));
        Assert.All(Enumerable.Range(0, order), i => Assert.Equal(1, x[i, i]));
        Assert.True(x.IsPositive(1e-10) && slack.IsPositive(1e-4) && x.DistanceTo(x.Transpose()) == 0);
        Expect.Small(slack.Times(x).Norm(), 1e-3);
        Expect.Near(moved.Norm(), (double)answer["distance"]!, 1e-12);
    }
}
