from scripts.driving import driving


async def test_variables_are_transformed_and_chosen_by_key(samples):
    async with driving(samples / "estuary.csv", "--trans", "2", "--simopt", "6") as app:
        await app.show("Variables")
        await app.press("x")
        assert "is a category" in app.text + app.said
        await app.press("escape")
        assert "1.612 to 30.94" in await app.press("end", "x")
        assert "0.415 to 2.981" in await app.press("x")
        assert app.session.opened.source.selection.derive == ("Nitrogen=log10(Nitrogen)",)

        await app.show("dbRDA", "Salinity * Mud + Depth")
        await app.press("x", *"depth", "space", *"nitro", "space", "enter")
        result = app.app.screen.pane.result
        assert list(result.json["terms"]) == ["Salinity", "Mud", "Nitrogen", "Salinity:Mud"]
        assert "logarithm to base 10 of Nitrogen" in result.methods.text

        await app.show("PCA")
        await app.press("x", *"leading", "enter")
        assert len(app.app.screen.pane.result.json["species_fits"]) == 48

        await app.show("Variables")
        assert "2.6 to 957" in await app.press("end", "x")
