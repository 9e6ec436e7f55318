namespace NativeSdp.Formats;

/// <summary>Makes problems of a file's entries, or of a shard of them, with errors in its lines and labels.</summary>
internal static class MatrixProblems
{
    public static GramProblem ToGram(this MatrixData data, bool areDistances, string name, Shards shards)
    {
        for (int k = 0; k < data.Entries.Length; k++)
        {
            (int row, int column, double value) = data.Entries[k];
            if ((value < 0 && (areDistances || row == column)) || (value > 0 && areDistances && row == column))
            {
                throw data.ErrorAt(
                    k,
                    name,
                    $"the {(areDistances ? "distance" : "diagonal entry")} {data.PlaceOf(k)} is {value}, "
                    + $"and must {(value < 0 ? "not be negative" : "be 0")}.");
            }
        }

        try
        {
            return GramProblem.FromPairs(data.Rows.Count, data.Entries, areDistances, shards);
        }
        catch (ConflictException conflict)
        {
            throw data.Describe(conflict, name);
        }
        catch (DisconnectedException split)
        {
            throw new InputException(name, 0, Guard.Text(
                $"the distance graph is disconnected: it has {split.Parts} parts, "
                + $"and no chain of distances joins {data.Rows.Quote(0)} to {data.Rows.Quote(split.Stranger)}."));
        }
    }

    public static CompletionProblem ToCompletion(this MatrixData data, string name, Shards shards)
    {
        try
        {
            return CompletionProblem.FromShard(data.Rows.Count, data.Columns.Count, data.Entries, shards);
        }
        catch (ConflictException conflict)
        {
            throw data.Describe(conflict, name);
        }
    }
}
