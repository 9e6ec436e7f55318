namespace NativeSdp.Formats;

/// <summary>Writes a problem that is in SDPA's standard form.</summary>
internal sealed class SdpaProblemWriter(LinearProblem problem, TextOutput output)
{
    public void Write(SdpaForm form)
    {
        output.Write(problem.ConstraintCount, '\n').Write(problem.Blocks.Length, '\n');
        output.WriteLine(
            [.. problem.Blocks.ToArray().Select(b => b.Kind == ConeKind.Psd ? b.Size : -(double)b.Size)], ' ');
        output.WriteLine(problem.RightSides, ' ');
        for (int matrix = 0; matrix <= problem.ConstraintCount; matrix++)
        {
            SortedDictionary<int, double> sums = Sum(matrix == 0 ? problem.Objective : problem.Constraint(matrix - 1));
            if (form == SdpaForm.Dense)
            {
                WriteDense(sums);
                continue;
            }

            // An explicit zero shows that the file was not cut off.
            if (matrix == problem.ConstraintCount && sums.Count == 0)
            {
                sums[0] = 0;
            }

            foreach ((int place, double value) in sums)
            {
                WriteEntry(output, matrix, problem.Layout.EntryAt(place, value));
            }
        }
    }

    public static void WriteEntry(TextOutput output, int matrix, Entry entry) =>
        output.Write(matrix, ' ').Write(entry.Block + 1, ' ').Write(entry.Row + 1, ' ').Write(entry.Column + 1, ' ')
            .Write(entry.Value, '\n');

    private SortedDictionary<int, double> Sum(ReadOnlySpan<Entry> entries)
    {
        var sums = new SortedDictionary<int, double>();
        foreach (Entry entry in entries)
        {
            int place = problem.Layout.Place(entry);
            sums[place] = sums.GetValueOrDefault(place) + entry.Value;
        }

        return sums;
    }

    private void WriteDense(SortedDictionary<int, double> sums)
    {
        output.Write("{\n");
        for (int block = 0; block < problem.Blocks.Length; block++)
        {
            (int size, bool square) = (problem.Blocks[block].Size, problem.Blocks[block].Kind == ConeKind.Psd);
            output.Write(square ? "{\n" : "");
            for (int row = 0; row < (square ? size : 1); row++)
            {
                output.Write("{");
                for (int column = 0; column < size; column++)
                {
                    int place = problem.Layout.Place(block, square ? row : column, column);
                    output.Write(sums.GetValueOrDefault(place), column + 1 < size ? ',' : '}');
                }

                output.Write("\n");
            }

            output.Write(square ? "}\n" : "");
        }

        output.Write("}\n");
    }
}
