namespace NativeSdp.Formats;

/// <summary>
/// Restates any linear problem as SDPA has it: a maximum over PSD and nonnegative blocks, with equalities.
/// </summary>
internal static class StandardForm
{
    public static LinearProblem Of(LinearProblem problem)
    {
        List<(Entry[] Entries, Relation Relation, double RightSide)> rows = Rows(problem);
        int slacks = rows.Count(row => row.Relation != Relation.Equal), slack = 0;
        Cone[] blocks = problem.Blocks.ToArray();
        Cone[] slackBlock = slacks > 0 ? [Cone.Nonnegative(slacks)] : [];
        var standard = new LinearProblem([.. blocks.Select(Convert), .. slackBlock])
        {
            Sense = ObjectiveSense.Maximize,
        };
        standard.SetObjective(
            [.. problem.Objective.ToArray()
                .SelectMany(e => Convert(e with { Value = -problem.Sign * e.Value }, blocks))]);
        foreach ((Entry[] entries, Relation relation, double rightSide) in rows)
        {
            Entry[] extra = relation == Relation.Equal ? []
                : [new(blocks.Length, slack++, relation == Relation.AtMost ? 1 : -1)];
            standard.AddConstraint(
                [.. entries.SelectMany(entry => Convert(entry, blocks)), .. extra], Relation.Equal, rightSide);
        }

        return standard;
    }

    private static List<(Entry[], Relation, double)> Rows(LinearProblem problem)
    {
        List<(Entry[], Relation, double)> rows = [];
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            rows.Add((problem.Constraint(row).ToArray(), problem.Relations[row], problem.RightSides[row]));
        }

        Box? box = problem.BuildBox(packed: false);
        for (int place = 0; box is not null && place < problem.Layout.Dimension; place++)
        {
            Entry entry = problem.Layout.EntryAt(place, 1);
            Entry[] single = [entry with { Value = entry.Row == entry.Column ? 1 : 0.5 }];
            if (double.IsFinite(box.Lower[place]))
            {
                rows.Add((single, Relation.AtLeast, box.Lower[place]));
            }

            if (double.IsFinite(box.Upper[place]))
            {
                rows.Add((single, Relation.AtMost, box.Upper[place]));
            }
        }

        return rows;
    }

    private static Cone Convert(Cone block) => block.Kind switch
    {
        ConeKind.Free => Cone.Nonnegative(2 * block.Size),
        ConeKind.SecondOrder => Cone.Psd(block.Size),
        _ => block,
    };

    /// <summary>
    /// A free x is u - v. The second-order cone is the set of (trace X, 2 X01, 2 X02, ...) over PSD X.
    /// </summary>
    private static IEnumerable<Entry> Convert(Entry entry, Cone[] blocks) => blocks[entry.Block] switch
    {
        { Kind: ConeKind.Free, Size: int size } => [entry, new(entry.Block, size + entry.Row, -entry.Value)],
        { Kind: ConeKind.SecondOrder, Size: int size } when entry.Row == 0 =>
            Enumerable.Range(0, size).Select(k => new Entry(entry.Block, k, entry.Value)),
        { Kind: ConeKind.SecondOrder } => [entry with { Row = 0 }],
        _ => [entry],
    };
}
