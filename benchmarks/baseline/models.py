from django.db import models

# The columns that the real file and the generated one share.
COLUMNS = {
    "code": "mark", "Avregistrerad": "deregistered_on", "Orsak": "reason", "Land": "country",
    "Luftfartygstyp": "aircraft_type", "Tillverkningsnummer": "serial_number", "Tillverkningsår": "year_built",
    "Max startvikt (kg)": "mtow_kg", "Registreringsdatum": "registered_on", "owners_amount": "owners_amount",
    "owner.type": "owner_type", "owner.id": "owner_number", "owner.name": "owner_name",
    "owner.address": "owner_address", "owner.since": "owner_since",
}  # fmt: skip


class Row(models.Model):
    mark = models.CharField(max_length=6, db_index=True)
    registered_on = models.DateField()
    deregistered_on = models.DateField(null=True)
    reason = models.CharField(max_length=60)
    country = models.CharField(max_length=60)
    aircraft_type = models.CharField(max_length=100)
    serial_number = models.CharField(max_length=60)
    year_built = models.IntegerField()
    mtow_kg = models.CharField(max_length=20)
    owners_amount = models.IntegerField()
    owner_type = models.CharField(max_length=60)
    owner_number = models.CharField(max_length=20)
    owner_name = models.CharField(max_length=200)
    owner_address = models.CharField(max_length=200)
    owner_since = models.DateField(null=True)

    def __str__(self) -> str:
        return self.mark
