using System.Globalization;

namespace NativeSdp.Service;

/// <summary>POST /nearest: admits a request or turns it away, and answers it within its deadline.</summary>
internal sealed class RepairEndpoint(Limits limits, SolverPool pool) : IDisposable
{
    private readonly SemaphoreSlim _places = new(limits.Admitted);

    public int Admitted => limits.Admitted - _places.CurrentCount;

    public async Task HandleAsync(HttpContext context)
    {
        // Before the body is read, so that a refusal is quick and takes no memory.
        if (!_places.Wait(0))
        {
            context.Response.Headers.RetryAfter = "1";
            await Problem(StatusCodes.Status503ServiceUnavailable, "The queue is full.").ExecuteAsync(context);
            return;
        }

        try
        {
            await (await AnswerAsync(context)).ExecuteAsync(context);
        }
        finally
        {
            _places.Release();
        }
    }

    public void Dispose() => _places.Dispose();

    private static IResult Problem(int code, string cause) => Results.Problem(cause, statusCode: code);

    private async Task<IResult> AnswerAsync(HttpContext context)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        try
        {
            deadline.CancelAfter(TimeSpan.FromSeconds(SecondsFor(context.Request)));
            (int order, double[] matrix) =
                await RepairRequest.ReadAsync(context.Request.Body, limits.MaxOrder, deadline.Token);
            SolveReport report = await pool.SolveAsync(order, matrix, deadline.Token);
            return report.Status switch
            {
                SolveStatus.Optimal => Results.Ok(
                    new { Distance = report.Objective, report.Iterations, Matrix = matrix.Chunk(order) }),
                SolveStatus.Cancelled => Expired(),
                _ => Problem(StatusCodes.Status422UnprocessableEntity, $"The solve ended as {report.Status}."),
            };
        }
        catch (BadHttpRequestException error)
        {
            return Problem(error.StatusCode, error.Message);
        }
        catch (ArgumentException error)
        {
            // The solver's own checks, such as symmetry, which name the entry.
            return Problem(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (OperationCanceledException)
        {
            return Expired();
        }
        catch (IOException)
        {
            // The connection broke while the body was arriving.
            context.Abort();
            return Results.Empty;
        }

        IResult Expired() => context.RequestAborted.IsCancellationRequested
            ? Results.StatusCode(StatusCodes.Status499ClientClosedRequest)
            : Problem(StatusCodes.Status504GatewayTimeout, "The deadline passed.");
    }

    /// <summary>A client may shorten its deadline.</summary>
    private double SecondsFor(HttpRequest request) => (string?)request.Query["deadline"] switch
    {
        null => limits.Deadline,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            && seconds > 0 => Math.Min(seconds, limits.Deadline),
        _ => throw new BadHttpRequestException("The deadline must be a positive number of seconds, such as 0.25."),
    };
}
