using System.Text.Json;
using System.Text.Json.Serialization;

namespace NativeSdp.Service;

/// <summary>The body of POST /nearest. An unknown or repeated key is refused, so that nothing is ignored.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record RepairRequest(double[]?[]? Matrix)
{
    // Estimates stray outside [-1, 1], but far larger entries are another kind of matrix, and drown the unit diagonal.
    private const double LargestEntry = 1000;
    private static readonly JsonSerializerOptions s_json = new()
    {
        PropertyNameCaseInsensitive = true,
        AllowDuplicateProperties = false,
    };

    /// <summary>The matrix, row after row.</summary>
    /// <exception cref="BadHttpRequestException">With the cause and the status code to answer.</exception>
    public static async Task<(int Order, double[] Entries)> ReadAsync(
        Stream body, int maxOrder, CancellationToken cancellation)
    {
        RepairRequest? request;
        try
        {
            request = await JsonSerializer.DeserializeAsync<RepairRequest>(body, s_json, cancellation);
        }
        catch (JsonException error)
        {
            throw new BadHttpRequestException("The body must be UTF-8 JSON like {\"matrix\": [[1, 0.5], [0.5, 1]]}. " +
                $"It is not, at {error.Path} on line {error.LineNumber + 1}.", error);
        }

        double[]?[] rows = request?.Matrix is { Length: > 0 } given ? given
            : throw new BadHttpRequestException("The body has no matrix, or an empty one.");
        return rows.Length <= maxOrder ? (rows.Length, Flatten(rows))
            : throw new BadHttpRequestException($"The matrix has {rows.Length} rows, and the limit is {maxOrder}.",
                StatusCodes.Status413PayloadTooLarge);
    }

    private static double[] Flatten(double[]?[] rows)
    {
        double[] entries = new double[rows.Length * rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i] ?? [];
            if (row.Length != rows.Length)
            {
                throw new BadHttpRequestException($"Row {i} has {row.Length} numbers, and must have {rows.Length}.");
            }

            if (Array.FindIndex(row, entry => !(Math.Abs(entry) <= LargestEntry)) is >= 0 and int j)
            {
                throw new BadHttpRequestException(
                    $"The entry ({i}, {j}) is {row[j]}, and must be between -{LargestEntry} and {LargestEntry}.");
            }

            row.CopyTo(entries, i * rows.Length);
        }

        return entries;
    }
}
